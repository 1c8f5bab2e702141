"""What every app's API shares: tokens, paging, errors and the router."""
