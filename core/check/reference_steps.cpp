#include "core/check/reference_steps.h"

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/io/drives/scan.h"
#include "core/pipeline/loop_registration.h"

namespace loopscope {
namespace {

constexpr std::size_t kStepsTested = 32;
constexpr double kStepLengthM = 1;
constexpr double kGoodStepOverlap = 0.7;  // A step that fits this well needs no second opinion.
constexpr double kBetterStepFactor = 1.4;
constexpr double kWrongStepM = 1;
constexpr double kWrongStepDeviations = 5;
constexpr double kWrongStepDeg = 3;

/// How far the reference's step is from the registered one, if the scans clearly contradict it.
std::optional<PoseError> contradiction_of(const PreparedScan& later_scan,
                                          const PreparedScan& earlier_scan, const Pose& step,
                                          double noise_m, const Job& job) {
    const double overlap = overlap_under(later_scan, earlier_scan, step);
    if (overlap >= kGoodStepOverlap) return std::nullopt;
    const RegistrationScan later(later_scan);
    const RegistrationScan earlier(earlier_scan);
    if (may_fit_distinctly(later, earlier, PoseEstimate{step})) return std::nullopt;
    const Registration fit = register_pair(later, earlier, std::nullopt, {}, job);
    const PoseError error = pose_error(fit.T_match_query, step);
    if (!fit.is_distinct() || fit.overlap < kBetterStepFactor * overlap ||
        (error.translation_m < std::max(kWrongStepM, kWrongStepDeviations * noise_m) &&
         error.rotation_deg < kWrongStepDeg))
        return std::nullopt;
    return error;
}

}  // namespace

StepCheck check_reference_steps(const Drive& drive, const ParameterValues& settings,
                                const ScanProfile& profile, const Job& job) {
    ParameterValues values = settings;
    for (const PresetChoice& choice : choose_preprocessing(profile))
        values.set(*choice.parameter, choice.value);
    const std::vector<int> scans = select_keyframes(drive.ground_truth.poses, kStepLengthM);
    const std::size_t count = std::min(kStepsTested, scans.size() - 1);
    const auto start_of = [&](std::size_t sample) {
        return (2 * sample + 1) * (scans.size() - 1) / (2 * count);
    };
    const double noise_m = drive.ground_truth.noise_m();
    std::vector<std::optional<PoseError>> errors(count);
    job.for_each(count, [&](std::size_t sample) {
        const int from = scans[start_of(sample)];
        const int to = scans[start_of(sample) + 1];
        try {
            const PreparedScan earlier = prepare_scan(read_scan(drive, from, values).cloud, values);
            const PreparedScan later = prepare_scan(read_scan(drive, to, values).cloud, values);
            errors[sample] = contradiction_of(
                later, earlier,
                drive.ground_truth.poses[from].inverse() * drive.ground_truth.poses[to], noise_m,
                job);
        } catch (const InputError&) {
            errors[sample].reset();  // Another check reports unreadable scans.
        }
    });
    StepCheck check{static_cast<int>(count)};
    std::vector<double> offsets_m;
    std::vector<double> turns_deg;
    for (std::size_t sample = 0; sample < count; ++sample) {
        const std::optional<PoseError>& error = errors[sample];
        if (!error) continue;
        check.contradicted.push_back(scans[start_of(sample)]);
        offsets_m.push_back(error->translation_m);
        turns_deg.push_back(error->rotation_deg);
    }
    check.typical_error_m = median(offsets_m);
    check.typical_error_deg = median(turns_deg);
    return check;
}

}  // namespace loopscope
