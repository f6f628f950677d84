"""Access to the database below the ORM: plain SQL, transactions, locks, and what differs between databases."""
