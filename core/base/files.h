#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace loopscope {

namespace fs = std::filesystem;

/// The whole file. Throws InputError if it is missing, unreadable, empty or over 1 GiB.
std::string read_file(const fs::path& file);

/// Replaces `file` in one step, so that a failure or a kill leaves the earlier content whole.
void write_atomically(const fs::path& file, std::string_view content);

/// The same for content that is too large to hold at once.
void write_atomically(const fs::path& file, std::size_t pieces,
                      const std::function<std::string(std::size_t)>& piece);

/// A plain write, for files inside a folder that create_folder_atomically is filling.
void write_new_file(const fs::path& file, std::string_view content);

/// Has `fill` write into a scratch folder, then renames that to `folder`, which must be absent or
/// empty.
void create_folder_atomically(const fs::path& folder,
                              const std::function<void(const fs::path&)>& fill);

/// An absolute path with no `.`, `..` or trailing separator. Links are kept.
fs::path tidy_path(const fs::path& path);

/// The time and the size of a file, for a key that must change when it is saved anew.
std::string stamp_of(const fs::path& file);

/// Returns the extension in lower case, with its dot.
std::string extension_of(const fs::path& file);

/// The folder that paths stored in `file` are relative to. Links are resolved, since `..` leaves
/// the real folder and not the link.
fs::path real_folder_of(const fs::path& file);

/// Loopscope's folder in the user's cache; all that is in it can be made again.
fs::path cache_folder();

}  // namespace loopscope
