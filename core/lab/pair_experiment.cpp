#include "core/lab/pair_experiment.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/base/error.h"
#include "core/base/statistics.h"

namespace loopscope::lab {

constexpr double kMargin = 0.9;

PairExperiment::PairExperiment(std::shared_ptr<const World> world, int scan, ResolvedConfig config,
                               const ModelPointer& model)
    : world_(std::move(world)),
      config_(std::move(config)),
      method_(config_.method->make(config_.values, model)),
      first_{scan, world_->seen(scan, {}, config_)} {
    if (!first_.scan) throw InputError(fmt::format("Scan {} has no points. Choose another.", scan));
    descriptor_ = method_->describe(*first_.scan, &first_.trace);
    const std::vector<double> others = distances_to_other_places();
    if (!others.empty()) baselines_.other_places = median(others);
    // A fused distance gets its scale from a whole drive, so its threshold does not apply to a lone
    // pair.
    const bool is_fused = !config_.part_names().empty();
    const Parameter<double>& threshold = *config_.method->threshold;
    if (!is_fused) baselines_.threshold = config_.values[threshold];
    // A paper's threshold may suit another preset, and let every place through.
    if (!others.empty() && (is_fused || !config_.user_config.overrides.contains(threshold)))
        baselines_.threshold = std::fmin(baselines_.threshold, kMargin * std::ranges::min(others));
}

std::vector<double> PairExperiment::distances_to_other_places() const {
    std::vector<double> distances;
    for (const int other : world_->other_places(first_.number, config_)) {
        try {
            if (const auto scan = world_->seen(other, {}, config_))
                distances.push_back(
                    method_->compare(*method_->describe(*scan, nullptr), *descriptor_, nullptr)
                        .distance);
        } catch (const InputError&) {
            continue;  // a damaged scan is no place to compare with
        }
    }
    return distances;
}

Reading PairExperiment::read(const ParameterValues& values, PairInspection* shown) const {
    const auto second = world_->seen(first_.number, values, config_);
    if (!second) return {};
    const Pose truth = second_pose(values);
    if (shown != nullptr)
        *shown = {.query = {first_.number, second}, .match = first_, .reference = truth};
    Trace* trace = shown != nullptr ? &shown->trace : nullptr;
    const DescriptorPointer described =
        method_->describe(*second, shown != nullptr ? &shown->query.trace : nullptr);
    const Comparison comparison = method_->compare(*described, *descriptor_, trace);
    Reading reading{comparison.distance};
    const auto planar =
        method_->estimate_pose({described.get(), [&] { return second; }},
                               {descriptor_.get(), [&] { return first_.scan; }}, comparison, trace);
    if (!planar) return reading;

    const Pose estimate =
        to_sensor_frames(*planar, second->T_level_sensor, first_.scan->T_level_sensor)
            .T_match_query;
    const PoseError error = pose_error(estimate, truth);
    reading.estimate.yaw_deg = to_planar(estimate).yaw_deg;
    reading.yaw_error_deg = error.rotation_deg;
    if (planar->has_translation) {
        reading.estimate = to_planar(estimate);
        reading.position_error_m = error.translation_m;
    }
    return reading;
}

}  // namespace loopscope::lab
