#include "app/train/torch_learner.h"

#include <ATen/Parallel.h>
#include <torch/optim/adam.h>
#include <torch/utils.h>

#include <torch/version.h>
#include <thread>

#include "app/train/losses.h"
#include "app/train/unet.h"
#include "core/base/error.h"
#include "core/config/training_parameters.h"
#include "core/methods/disco/parameters.h"
#include "core/methods/disco/spectrum.h"

namespace loopscope::training {
namespace {

constexpr double kGainRateFactor = 10;  // the softmax's gain has far to go, and is one number

torch::Tensor to_tensor(const Image& image) {
    torch::Tensor tensor = torch::empty({image.rows(), image.cols()});
    Image::Map(tensor.data_ptr<float>(), image.rows(), image.cols()) = image;
    return tensor;
}

Image to_image(const torch::Tensor& tensor) {
    const torch::Tensor plain = tensor.detach().contiguous();
    return Image::Map(plain.data_ptr<float>(), plain.size(0), plain.size(1));
}

/// The tensor's axes are (scan, channel, ring, sector).
torch::Tensor stacked(std::span<const Image> inputs) {
    torch::Tensor all = torch::empty(
        {std::ssize(inputs), disco::kRings, inputs[0].rows() / disco::kRings, inputs[0].cols()});
    auto* to = all.data_ptr<float>();
    for (const Image& input : inputs) to = std::copy_n(input.data(), input.size(), to);
    return all.permute({0, 3, 1, 2}).contiguous();
}

/// Adam keeps a tensor's moments under its address, which LibTorch 1 wrote as text.
auto state_key(const torch::Tensor& tensor) {
#if TORCH_VERSION_MAJOR * 100 + TORCH_VERSION_MINOR >= 201
    return static_cast<void*>(tensor.unsafeGetTensorImpl());
#else
    return c10::guts::to_string(tensor.unsafeGetTensorImpl());
#endif
}

}  // namespace

struct TorchLearner::Torch {
    disco::Architecture architecture;
    torch::Tensor band;
    bool unit_length = false;
    bool relative_margins = false;
    double correlation_weight = 0;
    Tensors tensors;
    std::unique_ptr<torch::optim::Adam> adam;

    void restore_moments(const Checkpoint& start) const {
        for (const auto& [name, tensor] : tensors) {
            if (!tensor.requires_grad()) continue;
            const auto moment = [&, &name = name, &tensor = tensor](const char* which) {
                const auto found = start.moments.find(name + which);
                if (found == start.moments.end() || found->second.size() != tensor.numel())
                    throw InputError("The checkpoint lacks the optimiser's state for " + name +
                                     ". Start the training afresh.");
                return to_tensor(found->second).view_as(tensor);
            };
            auto state = std::make_unique<torch::optim::AdamParamState>();
            state->step(start.step);
            state->exp_avg(moment(".first"));
            state->exp_avg_sq(moment(".second"));
            adam->state()[state_key(tensor)] = std::move(state);
        }
    }
};

TorchLearner::TorchLearner(const Checkpoint& start, const ParameterValues& settings)
    : torch_(
          std::make_unique<Torch>(start.weights.architecture,
                                  to_tensor(disco::kept_band(settings[disco::kSignature],
                                                             disco::input_grid(settings).sectors)),
                                  settings[disco::kNormalise], settings[kMargins] == "relative",
                                  settings[kCorrelationWeight])),
      yaw_weight_(settings[kYawWeight]) {
    std::vector<torch::Tensor> network;
    for (const auto& [name, image] : start.weights.tensors) {
        const bool is_statistic = name.ends_with("norm_mean") || name.ends_with("norm_variance");
        const torch::Tensor& tensor = torch_->tensors[name] =
            to_tensor(image).requires_grad_(!is_statistic);
        if (!is_statistic && name != "yaw.log_gain") network.push_back(tensor);
    }
    torch_->adam = std::make_unique<torch::optim::Adam>(network);
    torch_->adam->add_param_group({{torch_->tensors.at("yaw.log_gain")}});
    if (start.step > 0) torch_->restore_moments(start);
}

TorchLearner::~TorchLearner() = default;

LossValues TorchLearner::differentiate(const Batch& batch, double quadruplet_weight,
                                       double yaw_weight) {
    torch_->adam->zero_grad();
    const torch::Tensor maps =
        run_unet(torch_->architecture, torch_->tensors, stacked(batch.inputs), true);
    torch::Tensor quadruplet =
        quadruplet_loss(signatures_of(maps, torch_->band, torch_->unit_length),
                        to_tensor(batch.is_negative), torch_->relative_margins);
    if (torch_->correlation_weight > 0)
        quadruplet = quadruplet + torch_->correlation_weight *
                                      correlation_loss(maps, to_tensor(batch.is_negative));
    const torch::Tensor yaw = yaw_loss(maps, torch_->tensors.at("yaw.log_gain"), batch.yaws_deg);
    (quadruplet_weight * quadruplet + yaw_weight * yaw).backward();
    return {quadruplet.item<double>(), yaw.item<double>()};
}

double TorchLearner::learn(const Batch& batch, double rate) {
    const LossValues losses = differentiate(batch, 1, yaw_weight_);
    torch_->adam->param_groups()[0].options().set_lr(rate);
    torch_->adam->param_groups()[1].options().set_lr(kGainRateFactor * rate);
    torch_->adam->step();
    return losses.quadruplet + yaw_weight_ * losses.yaw;
}

void TorchLearner::store(Checkpoint& checkpoint) const {
    for (const auto& [name, tensor] : torch_->tensors) {
        checkpoint.weights.tensors[name] = to_image(tensor);
        const auto found = torch_->adam->state().find(state_key(tensor));
        if (found == torch_->adam->state().end()) continue;
        const auto& state = static_cast<const torch::optim::AdamParamState&>(*found->second);
        checkpoint.moments[name + ".first"] = to_image(state.exp_avg());
        checkpoint.moments[name + ".second"] = to_image(state.exp_avg_sq());
    }
}

Image TorchLearner::features(const Image& input) const {
    const torch::NoGradGuard no_gradient;
    return to_image(
        run_unet(torch_->architecture, torch_->tensors, stacked({&input, 1}), false)[0]);
}

Image TorchLearner::gradient(const std::string& name) const {
    return to_image(torch_->tensors.at(name).grad());
}

void limit_torch_threads(int threads) {
    at::set_num_threads(threads > 0
                            ? threads
                            : static_cast<int>(std::max(1U, std::thread::hardware_concurrency())));
}

}  // namespace loopscope::training
