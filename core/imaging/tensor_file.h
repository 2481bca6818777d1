#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "core/imaging/image.h"

namespace loopscope {

/// The content of a safetensors file whose tensors are all 2-D and float32.
struct TensorFile {
    std::map<std::string, std::string> metadata;
    std::map<std::string, Image> tensors;
};

std::string to_safetensors(const TensorFile& content);

/// Throws InputError if the file is damaged or holds values that are not finite.
TensorFile read_safetensors(const std::filesystem::path& file);

/// The same from memory; `file` names it in messages.
TensorFile parse_safetensors(std::string_view bytes, const std::filesystem::path& file);

}  // namespace loopscope
