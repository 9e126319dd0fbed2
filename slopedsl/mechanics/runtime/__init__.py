"""What kernels run on: structs and their packing, compiling, the cache and threads."""
