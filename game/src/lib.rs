//! The Lua host, the play loop and the player of Ashlar.
