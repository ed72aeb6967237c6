from landledger._cli import main

main()
