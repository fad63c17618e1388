//! The derive macro that describes Ashlar components.
