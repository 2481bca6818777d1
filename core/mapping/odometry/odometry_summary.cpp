#include "core/mapping/odometry/odometry_summary.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "core/mapping/odometry/stamp_gaps.h"

namespace loopscope {
namespace {

// Smaller errors are corrected too, but are not worth a mention.
constexpr double kNotableShare = 0.01;
constexpr double kNotableDegPerKm = 10;
constexpr double kFaultyDegPerKm = 50;
constexpr double kNotableM = 1;
constexpr double kNotableDeg = 5;
constexpr std::size_t kMaxNamed = 4;
constexpr std::size_t kBridgedSteps = 3;  // Faults this near to each other count as one.

std::vector<std::string> describe_calibration(const Calibration& calibration) {
    std::vector<std::string> clauses;
    const auto per_cent = [](double factor) { return std::abs(100 / factor - 100); };
    if (std::abs(calibration.scale - 1) >= kNotableShare)
        clauses.push_back(fmt::format("reads {:.0f} % {}", per_cent(calibration.scale),
                                      calibration.scale < 1 ? "long" : "short"));
    if (std::abs(calibration.turn_scale - 1) >= kNotableShare)
        clauses.push_back(fmt::format("turns {:.0f} % too {}", per_cent(calibration.turn_scale),
                                      calibration.turn_scale < 1 ? "far" : "little"));
    if (const double deg_per_km = 1000 * to_degrees(calibration.pull_rad_per_m);
        std::abs(deg_per_km) >= kNotableDegPerKm)
        clauses.push_back(
            fmt::format("pulls {} by {}", deg_per_km < 0 ? "left" : "right",
                        std::abs(deg_per_km) < 1000
                            ? fmt::format("{:.0f}° a kilometre", std::abs(deg_per_km))
                            : fmt::format("{:.1f}° a metre", std::abs(deg_per_km) / 1000)));
    return clauses;
}

void describe_noise(const OdometryErrors& errors, std::vector<std::string>& clauses) {
    constexpr double kNotableNoiseM = 0.1;
    constexpr double kNotableNoiseDeg = 0.5;
    constexpr double kLowWeight = 0.1;
    const StepParts& noise = errors.step_deviations;
    if (errors.weights.horizontal < kLowWeight && noise.horizontal >= kNotableNoiseM)
        clauses.push_back(fmt::format("is {:.1f} m off in a typical step", noise.horizontal));
    if (errors.weights.yaw < kLowWeight && to_degrees(noise.yaw) >= kNotableNoiseDeg)
        clauses.push_back(
            fmt::format("has a heading that is noisy by {:.1f}° a step", to_degrees(noise.yaw)));
}

std::string scans_text(std::size_t first_step, std::size_t end_step) {
    return end_step == first_step + 1 ? fmt::format("scan {}", end_step)
                                      : fmt::format("scans {} to {}", first_step, end_step);
}

/// Calls visit(first, end) for each stretch of the steps that `is_marked` picks.
template <typename IsMarked, typename Visit>
void for_each_stretch(std::size_t count, const IsMarked& is_marked, const Visit& visit) {
    for (std::size_t first = 0; first < count; ++first) {
        if (!is_marked(first)) continue;
        std::size_t end = first + 1;
        for (std::size_t next = end; next < std::min(count, end + kBridgedSteps); ++next) {
            if (is_marked(next)) end = next + 1;
        }
        visit(first, end);
        first = end;
    }
}

/// The text is empty if the fault is too small to name.
std::string describe_fault(std::span<const StepPair> steps, std::span<const FusedStep> fused,
                           const std::string& where) {
    Motion sum;
    double by_scans_m = 0;
    double by_odometry_m = 0;
    for (std::size_t i = 0; i < steps.size(); ++i) {
        sum.turn += fused[i].difference.turn;
        sum.shift += fused[i].difference.shift;
        by_scans_m += steps[i].by_scans.length_m();
        by_odometry_m += steps[i].by_odometry.length_m();
    }
    const double turn_deg = std::abs(to_degrees(sum.turn.z()));
    if (by_odometry_m < by_scans_m / 2 && by_scans_m - by_odometry_m >= kNotableM)
        return fmt::format("stalls for {:.0f} m at {}", by_scans_m - by_odometry_m, where);
    if (sum.length_m() < kNotableM && turn_deg < kNotableDeg) return {};
    const std::string shift =
        sum.length_m() < 0.05 ? "" : fmt::format("{:.1f} m and ", sum.length_m());
    return fmt::format("{} by {}{:.0f}° at {}", steps.size() == 1 ? "jumps" : "slips", shift,
                       turn_deg, where);
}

void add_first_few(std::vector<std::string> named, std::string_view noun,
                   std::vector<std::string>& clauses) {
    std::erase(named, "");
    if (const std::size_t count = named.size(); count > kMaxNamed) {
        named.resize(kMaxNamed);
        named.back() = "has " + counted(count - kMaxNamed + 1, fmt::format("more {}", noun));
    }
    clauses.insert(clauses.end(), named.begin(), named.end());
}

}  // namespace

std::vector<std::string> describe_errors(const OdometryErrors& errors,
                                         std::span<const int> wild_rows,
                                         std::span<const StepPair> steps,
                                         std::span<const FusedStep> fused) {
    std::vector<std::string> clauses = describe_calibration(errors.calibration);
    describe_noise(errors, clauses);
    std::vector<std::string> faults;
    for (const int row : wild_rows)
        faults.push_back(fmt::format("has a wild pose at scan {}", row));
    for_each_stretch(
        fused.size(), [&](std::size_t i) { return fused[i].is_fault; },
        [&](std::size_t first, std::size_t end) {
            faults.push_back(describe_fault(steps.subspan(first, end - first),
                                            fused.subspan(first, end - first),
                                            scans_text(first, end)));
        });
    add_first_few(std::move(faults), "fault", clauses);

    std::vector<std::string> climbs;
    for_each_stretch(
        fused.size(), [&](std::size_t i) { return !fused[i].unseen_rises_m.empty(); },
        [&](std::size_t first, std::size_t end) {
            double height_m = 0;
            for (const FusedStep& step : fused.subspan(first, end - first)) {
                for (const double rise_m : step.unseen_rises_m) height_m += rise_m;
            }
            climbs.push_back(fmt::format(
                "{} by {:.1f} m from scan {} while the scans stay level, as in a lift to another "
                "storey",
                height_m > 0 ? "rises" : "sinks", std::abs(height_m),
                first + 1 - fused[first].unseen_rises_m.size()));
        });
    add_first_few(std::move(climbs), "such climb", clauses);
    return clauses;
}

bool tells_of_faults(std::span<const std::string> clauses, const Calibration& calibration) {
    const double deg_per_km = std::abs(1000 * to_degrees(calibration.pull_rad_per_m));
    const bool pulls_mildly = deg_per_km >= kNotableDegPerKm && deg_per_km < kFaultyDegPerKm;
    return clauses.size() > (pulls_mildly ? 1 : 0);
}

std::string odometry_sentence(std::vector<std::string> clauses) {
    if (clauses.empty()) return "The odometry agrees with the scans.";
    if (clauses.size() > 1) clauses.back().insert(0, "and ");
    return "The odometry " + join(clauses) + ".";
}

std::string describe_steps(std::span<const UncertainStep> steps,
                           std::span<const std::int64_t> stamps_ns) {
    std::string text;
    const std::vector<int> gaps = find_gaps(stamps_ns);
    const auto length_s = [&](int scan) { return interval_before_s(stamps_ns, scan); };
    if (gaps.size() > kMaxNamed) {
        const int longest = std::ranges::max(gaps, {}, length_s);
        text += fmt::format(" The stamps have {}, the longest of {:.3g} s before scan {}.",
                            counted(gaps.size(), "gap"), length_s(longest), longest);
    } else {
        for (const int scan : gaps)
            text += fmt::format(" The stamps have a gap of {:.3g} s before scan {}.",
                                length_s(scan), scan);
    }
    for (const StepFault fault : {StepFault::lost, StepFault::doubtful, StepFault::unconstrained}) {
        const auto count = std::ranges::count(steps, fault, &UncertainStep::fault);
        if (count == 0) continue;
        text += fmt::format(" {} {} {}, {}at scan {}.", counted(count, "step"),
                            count == 1 ? "is" : "are", fault_name(fault),
                            count == 1 ? "" : "the first ",
                            std::ranges::find(steps, fault, &UncertainStep::fault)->scan);
        if (fault == StepFault::lost) text += " Only loops can place what follows a lost step.";
    }
    return text;
}

}  // namespace loopscope
