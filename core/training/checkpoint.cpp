#include "core/training/checkpoint.h"

#include <cmath>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace loopscope::training {

constexpr std::string_view kMomentPrefix = "adam.";
constexpr float kAbsent = -1;

void save_checkpoint(const Checkpoint& checkpoint, const fs::path& file) {
    TensorFile content = disco::to_tensor_file(checkpoint.weights);
    content.metadata["recipe"] = checkpoint.recipe;
    content.metadata["step"] = std::to_string(checkpoint.step);
    for (const auto& [name, moment] : checkpoint.moments)
        content.tensors[std::string(kMomentPrefix) + name] = moment;
    content.tensors["look_alikes"] = checkpoint.hard_negatives;
    Image& history = content.tensors["history"] = Image(checkpoint.history.size(), 4);
    for (int row = 0; row < history.rows(); ++row) {
        const TrainingPoint& point = checkpoint.history[row];
        history.row(row) = Eigen::Array4d(point.step, point.loss.value_or(kAbsent),
                                          point.recall_at_1.value_or(kAbsent), point.yaw_error_deg)
                               .cast<float>();
    }
    write_atomically(file, to_safetensors(content));
}

Checkpoint load_checkpoint(const fs::path& file) {
    TensorFile content = read_safetensors(file);
    const double step = parse_number(content.metadata["step"]).value_or(-1);
    const Image& history = content.tensors["history"];
    if (!(step >= 0 && step < 1e9) || history.cols() != 4 ||
        content.tensors["look_alikes"].cols() < 2)
        throw InputError(file, "is not a whole checkpoint. Start the training afresh.");
    Checkpoint checkpoint{.weights = disco::weights_in(content, file),
                          .recipe = content.metadata["recipe"],
                          .step = static_cast<int>(step),
                          .hard_negatives = content.tensors["look_alikes"]};
    for (const auto& [name, tensor] : content.tensors) {
        if (name.starts_with(kMomentPrefix))
            checkpoint.moments[name.substr(kMomentPrefix.size())] = tensor;
    }
    const auto present = [](float value) {
        return value >= 0 ? std::optional<double>(value) : std::nullopt;
    };
    for (const auto& row : history.rowwise())
        checkpoint.history.push_back(
            {static_cast<int>(row[0]), present(row[1]), present(row[2]), row[3]});
    return checkpoint;
}

}  // namespace loopscope::training
