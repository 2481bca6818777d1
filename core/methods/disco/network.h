#pragma once

#include <memory>

#include "core/methods/disco/polar_input.h"
#include "core/methods/disco/weights.h"
#include "core/methods/model.h"

namespace loopscope::disco {

/// The U-Net, ready to run on oneDNN. Each run takes one thread, and several may be under way.
class Network : public Model {
public:
    /// `source` says where the weights are from, for the summary.
    explicit Network(Weights weights, int sectors = kPaperSectors, std::string source = {});
    ~Network() override;

    const Weights& weights() const { return weights_; }
    float yaw_gain() const { return std::exp(weights_.tensors.at("yaw.log_gain")(0)); }

    /// The paper's G, as rings and sectors, from the cells of an InputGrid.
    Image features(const Image& input) const;

    std::string summary() const override;
    std::string file_content() const override { return to_safetensors(to_tensor_file(weights_)); }

private:
    class Convolution;

    Weights weights_;
    int sectors_;
    std::string source_;
    std::vector<Convolution> convolutions_;
};

}  // namespace loopscope::disco
