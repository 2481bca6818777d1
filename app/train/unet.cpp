#include "app/train/unet.h"

#include <span>
#include <utility>

namespace loopscope::training {
namespace {

constexpr double kNormMomentum = 0.05;

torch::Tensor wrapped(const torch::Tensor& images) {
    return torch::cat({images.slice(3, -1), images, images.slice(3, 0, 1)}, 3);
}

torch::Tensor doubled(const torch::Tensor& images, bool wraps) {
    const torch::Tensor source = wraps ? wrapped(images) : images;
    const torch::Tensor fine =
        torch::upsample_bilinear2d(source, {2 * source.size(2), 2 * source.size(3)}, !wraps);
    return wraps ? fine.slice(3, 2, -2) : fine;
}

}  // namespace

torch::Tensor run_unet(const disco::Architecture& architecture, const Tensors& tensors,
                       const torch::Tensor& inputs, bool is_training) {
    const std::vector<disco::Layer> layers = architecture.layers();
    const bool wraps = architecture.wraps;
    auto next = layers.begin();
    const auto block = [&](torch::Tensor images) {
        for (const disco::Layer& layer : std::span(std::exchange(next, next + 2), 2)) {
            const auto part = [&](const char* name) {
                return tensors.at(layer.name + name).view(-1);
            };
            images = torch::conv2d(wraps ? wrapped(images) : images,
                                   part(".weight").view({layer.outputs, layer.inputs, 3, 3}),
                                   part(".bias"), 1, {1, wraps ? 0 : 1});
            images = torch::batch_norm(images, part(".norm_scale"), part(".norm_shift"),
                                       part(".norm_mean"), part(".norm_variance"), is_training,
                                       kNormMomentum, disco::kNormEpsilon, false);
            images = &layer == &layers.back() ? images.sigmoid_() : images.relu_();
        }
        return images;
    };
    std::vector<torch::Tensor> down = {block(inputs)};
    for (int level = 1; level < disco::kLevels; ++level)
        down.push_back(block(torch::max_pool2d(down.back(), 2)));
    torch::Tensor images = down.back();
    for (int level = disco::kLevels - 2; level >= 0; --level)
        images = block(torch::cat({doubled(images, wraps), down[level]}, 1));
    return (images * tensors.at("head.weight").view({1, -1, 1, 1})).sum(1) +
           tensors.at("head.bias");
}

}  // namespace loopscope::training
