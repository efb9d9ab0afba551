"""Files in and out. Each format has one module, with its reader and its writer."""
