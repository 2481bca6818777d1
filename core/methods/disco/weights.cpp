#include "core/methods/disco/weights.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/methods/disco/parameters.h"
#include "core/methods/disco/polar_input.h"

namespace loopscope::disco {
namespace {

constexpr const char* kFormat = "loopscope-disco";
constexpr int kFormatVersion = 1;
constexpr int kWidest = 256;

Architecture architecture_in(const TensorFile& content, const std::filesystem::path& file) {
    const auto entry = [&](const std::string& key) {
        const auto found = content.metadata.find(key);
        return found != content.metadata.end() ? found->second : "";
    };
    if (entry("format") != kFormat)
        throw InputError(
            file,
            "holds no DiSCO network. Give a file that `loopscope-cli train --method disco` wrote.");
    const double version = parse_number(entry("format_version")).value_or(0);
    if (version > kFormatVersion)
        throw InputError(
            file,
            fmt::format("has format version {}, and this Loopscope reads {}. Update Loopscope.",
                        version, kFormatVersion));
    const double width = parse_number(entry("width")).value_or(0);
    if (version != kFormatVersion || !(width >= 1 && width <= kWidest) ||
        std::ranges::count(kInput.choices, entry("input")) == 0 ||
        (entry("padding") != "wrap" && entry("padding") != "zero"))
        throw InputError(file,
                         "its metadata does not describe a network. The file is damaged; copy or "
                         "train it again.");
    return {entry("input"), static_cast<int>(width), entry("padding") == "wrap"};
}

}  // namespace

std::vector<Layer> Architecture::layers() const {
    std::vector<Layer> all;
    const auto add_block = [&](std::string_view way, int level, int inputs) {
        all.push_back({fmt::format("{}{}.first", way, level), level, inputs, width << level});
        all.push_back(
            {fmt::format("{}{}.second", way, level), level, width << level, width << level});
    };
    for (int level = 0; level < kLevels; ++level)
        add_block("down", level,
                  level == 0 ? channels_of(input_kind(input)) : width << (level - 1));
    for (int level = kLevels - 2; level >= 0; --level) add_block("up", level, 3 * width << level);
    return all;
}

std::map<std::string, std::pair<int, int>> Architecture::shapes() const {
    std::map<std::string, std::pair<int, int>> all = {
        {"head.weight", {1, width}}, {"head.bias", {1, 1}}, {"yaw.log_gain", {1, 1}}};
    for (const Layer& layer : layers()) {
        all[layer.name + ".weight"] = {layer.outputs, 9 * layer.inputs};
        for (const char* part :
             {".bias", ".norm_scale", ".norm_shift", ".norm_mean", ".norm_variance"})
            all[layer.name + part] = {1, layer.outputs};
    }
    return all;
}

Weights random_weights(const Architecture& architecture, int seed) {
    Weights weights{architecture, "nothing yet"};
    Random random(seed);
    for (const auto& [name, shape] : architecture.shapes()) {
        Image& tensor = weights.tensors[name] =
            Image::Constant(shape.first, shape.second,
                            name.ends_with("scale") || name.ends_with("variance") ? 1 : 0);
        if (!name.ends_with(".weight")) continue;
        for (float& value : tensor.reshaped())
            value = static_cast<float>(random.noise(std::sqrt(2.0 / shape.second)));
    }
    // The sigmoids start about ½, and their mean would drown the rest of the spectrum.
    weights.tensors["head.bias"](0) = -weights.tensors["head.weight"].sum() / 2;
    weights.tensors["yaw.log_gain"](0) = std::log(kFirstYawGain);
    return weights;
}

TensorFile to_tensor_file(const Weights& weights) {
    const Architecture& architecture = weights.architecture;
    return {{{"format", kFormat},
             {"format_version", std::to_string(kFormatVersion)},
             {"input", architecture.input},
             {"width", std::to_string(architecture.width)},
             {"padding", architecture.wraps ? "wrap" : "zero"},
             {"origin", weights.origin}},
            weights.tensors};
}

Weights weights_in(const TensorFile& content, const std::filesystem::path& file) {
    Weights weights{architecture_in(content, file), content.metadata.contains("origin")
                                                        ? content.metadata.at("origin")
                                                        : "unknown data"};
    for (const auto& [name, shape] : weights.architecture.shapes()) {
        const auto found = content.tensors.find(name);
        const auto damaged = [&, name = name](const std::string& problem) {
            return InputError(
                file, fmt::format("the tensor {} {}. The file is damaged; copy or train it again.",
                                  name, problem));
        };
        if (found == content.tensors.end()) throw damaged("is missing");
        const Image& tensor = found->second;
        if (tensor.rows() != shape.first || tensor.cols() != shape.second)
            throw damaged(fmt::format("is {} × {}, but the stated width of {} needs {} × {}",
                                      tensor.rows(), tensor.cols(), weights.architecture.width,
                                      shape.first, shape.second));
        if (tensor.abs().maxCoeff() > (name == "yaw.log_gain" ? 20 : 1e8) ||
            (name.ends_with("variance") && tensor.minCoeff() < 0))
            throw damaged("holds values that no training gives");
        weights.tensors[name] = tensor;
    }
    return weights;
}

}  // namespace loopscope::disco
