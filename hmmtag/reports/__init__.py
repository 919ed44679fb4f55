"""What people read: tables, pages, the trellis, and views of a model. Read `tables` first."""
