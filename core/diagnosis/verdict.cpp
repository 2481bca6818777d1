#include "core/diagnosis/verdict.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/text.h"
#include "core/base/units.h"

namespace loopscope {
namespace {

std::string metres(double length_m) {
    return fmt::format("{:.{}f} m", length_m, length_m < 20 ? 1 : 0);
}

std::string heading_of(const Loop& loop) {
    const double turn_deg = std::abs(loop.reference_yaw_deg);
    return turn_deg < 45 ? "in the same direction" : turn_deg > 135 ? "in reverse" : "crosswise";
}

/// Enough digits to tell the two numbers apart.
std::string against_threshold(double distance, double threshold) {
    int digits = 3;
    const auto text = [&](double value) { return fmt::format("{:#.{}g}", value, digits); };
    while (digits < 7 && distance != threshold && text(distance) == text(threshold)) ++digits;
    return fmt::format("{} is {} the threshold of {}", text(distance),
                       distance <= threshold ? "within" : "over", text(threshold));
}

std::string fate_of_true_place(const Loop& loop, const ResolvedConfig& config) {
    const bool exhaustive = config.method->candidates == nullptr;
    const int candidates = config.candidates();
    const std::string place = fmt::format("The true place is scan {}, {} away", loop.nearest.scan,
                                          metres(loop.nearest.distance_m));
    if (loop.true_rank > 0 && (exhaustive || loop.true_rank <= candidates)) {
        return fmt::format("{}; the best keyframe there ranked number {}.", place, loop.true_rank);
    }
    if (exhaustive)
        return fmt::format("{}; no keyframe there ranked in the first {}.", place, kDeepestRank);
    return fmt::format("{}; no keyframe there was among the {}.", place,
                       counted(candidates, "candidate"));
}

}  // namespace

std::string describe_rejection(const Rejection& rejection, const ParameterValues& settings) {
    const ParameterSpec& gate = *rejection.gate;
    if (std::isinf(rejection.measured))
        return gate.name + " rejects it, as the query before it has no match";
    return fmt::format("{} rejects it: {:.3g} against {}", gate.name, rejection.measured,
                       with_unit(to_text(settings.value(gate)), gate.unit));
}

std::string consistency_sentence(const Loop& loop) {
    if (!loop.consistency) return {};
    const Consistency outcome = loop.consistency->outcome;
    return fmt::format("The consistency check {} the loop with scan {}: it {}.",
                       outcome == Consistency::confirmed  ? "confirms"
                       : outcome == Consistency::rejected ? "rejects"
                                                          : "cannot decide on",
                       loop.match, loop.consistency->reason);
}

std::string format_pose(const PoseEstimate& estimate) {
    const Pose2 pose = to_planar(estimate.T_match_query);
    std::string yaw = fmt::format("yaw {}°", fixed(pose.yaw_deg, 1));
    if (!estimate.has_translation) return yaw;
    const int decimals = std::hypot(pose.x, pose.y) < 50 ? 2 : 0;
    return fmt::format("x {} m, y {} m, {}", fixed(pose.x, decimals), fixed(pose.y, decimals), yaw);
}

std::string format_error(const PoseError& error, bool has_translation) {
    return has_translation
               ? fmt::format("{:.2f} m, {:.1f}°", error.translation_m, error.rotation_deg)
               : fmt::format("{:.1f}° in yaw", error.rotation_deg);
}

std::string format_distance(double distance) {
    return fmt::format("{:#.3g}", distance);
}

std::string verdict_on(const Loop& loop, double threshold, const ResolvedConfig& config) {
    if (loop.database_size == 0)
        return "No keyframe is old enough to be matched with this one yet.";
    if (!loop.has_match())
        return config.method->read_results != nullptr
                   ? "Your file gives this scan no match, or a scan could not be read."
                   : "This scan has no candidate, because a scan could not be read.";

    std::string score = against_threshold(loop.distance, threshold);
    if (loop.rejection) score += ", and " + describe_rejection(*loop.rejection, config.values);
    const bool accepted = loop.can_be_accepted() && loop.distance <= threshold;
    if (accepted && loop.second_place >= 0)
        score +=
            fmt::format(". Scan {}, far from it, fits nearly as well, so the match is in doubt",
                        loop.second_place);
    if (loop.is_unknown)
        return fmt::format(
            "Scan {} is the best match, and nothing tells whether it is the right place; its "
            "distance {}.",
            loop.match, score);
    if (loop.is_labelled)
        return fmt::format("You labelled scan {}, the best match, {}; its distance {}.", loop.match,
                           loop.is_true ? "true" : "false", score);
    if (loop.is_true) {
        return fmt::format("Scan {} is the right place, {} away {}, {} its distance {}.",
                           loop.match, metres(loop.offset_m), heading_of(loop),
                           accepted ? "and" : "but", score);
    }
    const double radius_m = config.values[kRadius];
    if (loop.is_beyond_radius)
        return fmt::format(
            "Scan {} shows this place and is rightly aligned, but it is {:.2f} m away, so the {} m "
            "radius counts it as false; its distance {}.",
            loop.match, loop.offset_m, radius_m, score);
    const std::string apart =
        loop.offset_m < 1.2 * radius_m
            ? fmt::format("{:.2f} m away, just outside the {} m radius", loop.offset_m, radius_m)
            : metres(loop.offset_m) + " away";
    const std::string wrong = fmt::format("Scan {} looks most alike but is {}; its distance {}.",
                                          loop.match, apart, score);
    if (loop.nearest.scan == loop.match && loop.offset_m <= radius_m) {
        return fmt::format("Scan {} is the best match, but not a true positive; its distance {}.",
                           loop.match, score);
    }
    if (loop.is_revisit) return wrong + " " + fate_of_true_place(loop, config);
    if (loop.nearest.scan == loop.match) return wrong;
    return fmt::format("{} This place is new: the nearest keyframe that could match is {} away.",
                       wrong, metres(loop.nearest.distance_m));
}

}  // namespace loopscope
