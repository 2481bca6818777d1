#pragma once

#include <vector>

#include "core/imaging/tensor_file.h"

namespace loopscope::disco {

constexpr int kLevels = 4;
constexpr float kNormEpsilon = 1e-5F;
constexpr float kFirstYawGain = 200;  // the softmax's W

/// A 3×3 convolution, a batch norm and an activation.
struct Layer {
    std::string name;
    int level = 0;  // each halves the image
    int inputs = 0;
    int outputs = 0;
};

struct Architecture {
    std::string input;  // a choice of `disco.input`
    int width = 0;
    bool wraps = true;  // in azimuth; if not, it pads and scales up as the authors' does

    /// Two for each level on the way down, then two for each on the way up.
    std::vector<Layer> layers() const;

    /// The name, rows and columns of each tensor of its file.
    std::map<std::string, std::pair<int, int>> shapes() const;
};

struct Weights {
    Architecture architecture;
    std::string origin;  // what it was trained on
    std::map<std::string, Image> tensors;
};

/// He's initialisation.
Weights random_weights(const Architecture& architecture, int seed);

TensorFile to_tensor_file(const Weights& weights);

/// Tensors that are not the network's are passed over. Throws InputError, which names `file`.
Weights weights_in(const TensorFile& content, const std::filesystem::path& file);

/// The file that is compiled into the program, for a choice of `disco.network`.
std::string_view shipped_weights_file(std::string_view network);

}  // namespace loopscope::disco
