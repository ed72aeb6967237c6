"""Private. From trees and plots to estimates for whole forests."""
