//! A Vulkan-native, multithreaded 3D game engine.
