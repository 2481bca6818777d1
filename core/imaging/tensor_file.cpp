#include "core/imaging/tensor_file.h"

#include <fmt/format.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

using Json = nlohmann::json;

constexpr const char* kMetadataKey = "__metadata__";
constexpr std::uint64_t kLongestHeader = 1 << 20;
constexpr int kDeepestHeader = 4;

InputError damaged(const fs::path& file, std::string_view problem) {
    return {file,
            fmt::format(
                "{}. The file is damaged, or was not saved by Loopscope; copy or train it again.",
                problem)};
}

Image read_tensor(const std::string& name, const Json& entry, std::string_view data,
                  const fs::path& file) {
    const auto [rows, columns] = entry.at("shape").get<std::pair<std::uint64_t, std::uint64_t>>();
    const auto [begin, end] =
        entry.at("data_offsets").get<std::pair<std::uint64_t, std::uint64_t>>();
    if (end > data.size())
        throw damaged(file, fmt::format("it is cut off in the tensor {}", excerpt(name)));
    if (entry.at("dtype") != "F32" || entry.at("shape").size() != 2 || begin > end || rows > end ||
        columns > end || end - begin != rows * columns * sizeof(float)) {
        throw damaged(file, fmt::format("the tensor {} is not a float32 matrix of its stated size",
                                        excerpt(name)));
    }
    Image tensor(rows, columns);
    data.copy(reinterpret_cast<char*>(tensor.data()), end - begin, begin);
    if (!tensor.allFinite())
        throw damaged(file,
                      fmt::format("the tensor {} holds values that are not finite", excerpt(name)));
    return tensor;
}

}  // namespace

std::string to_safetensors(const TensorFile& content) {
    Json header = {{kMetadataKey, content.metadata}};
    std::string data;
    for (const auto& [name, tensor] : content.tensors) {
        const std::size_t begin = data.size();
        data.append(reinterpret_cast<const char*>(tensor.data()), bytes_of(tensor));
        header[name] = {{"dtype", "F32"},
                        {"shape", {tensor.rows(), tensor.cols()}},
                        {"data_offsets", {begin, data.size()}}};
    }
    std::string text = header.dump(-1, ' ', false, Json::error_handler_t::replace);
    text.resize((text.size() + 7) / 8 * 8, ' ');
    const std::uint64_t length = text.size();
    return std::string(reinterpret_cast<const char*>(&length), sizeof length) + text + data;
}

TensorFile read_safetensors(const fs::path& file) {
    return parse_safetensors(read_file(file), file);
}

TensorFile parse_safetensors(std::string_view bytes, const fs::path& file) {
    std::uint64_t length = UINT64_MAX;
    if (bytes.size() > sizeof length) std::memcpy(&length, bytes.data(), sizeof length);
    if (length > kLongestHeader || length > bytes.size() - sizeof length)
        throw damaged(file, "it has no whole safetensors header");
    const std::string_view rest = bytes.substr(sizeof length);

    TensorFile content;
    try {
        const Json header =
            Json::parse(rest.substr(0, length), [&](int depth, Json::parse_event_t, Json&) {
                if (depth > kDeepestHeader) throw damaged(file, "its header is nested too deeply");
                return true;
            });
        for (const auto& [name, entry] : header.items()) {
            if (name == kMetadataKey) {
                entry.get_to(content.metadata);
            } else {
                content.tensors[name] = read_tensor(name, entry, rest.substr(length), file);
            }
        }
    } catch (const Json::exception&) {
        throw damaged(file, "its header is not that of a safetensors file");
    }
    return content;
}

}  // namespace loopscope
