"""The stored records: finding and exporting them, and their photos and defects."""
