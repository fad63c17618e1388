//! One description of a type's fields, for files, the inspector and scripts.
