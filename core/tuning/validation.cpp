#include "core/tuning/validation.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/check/checked_study.h"
#include "core/io/drives/scan.h"
#include "core/project/open_drive.h"
#include "core/project/placement.h"
#include "core/project/portable_config.h"

namespace loopscope {
namespace {

/// A copy of a drive has other files, and the same points.
bool has_same_middle_scan(const Drive& a, const Drive& b) {
    if (a.scans.size() != b.scans.size() || a.stereo || b.stereo) return false;
    try {
        const std::size_t middle = a.scans.size() / 2;
        return std::ranges::equal(read_sweep(a, middle).cloud, read_sweep(b, middle).cloud,
                                  [](const Point& one, const Point& other) {
                                      return one.x == other.x && one.y == other.y &&
                                             one.z == other.z;
                                  });
    } catch (const InputError&) {
        return false;  // The run itself reports an unreadable scan.
    }
}

ValidatedDrive run_frozen(const OpenedDrive& drive, const UserConfig& frozen, Job& job) {
    ValidatedDrive validated{drive};
    try {
        Result result = drive.study->run_for_scores(drive.study->resolve(frozen), job);
        drive.study->add_relative_scores(result, job);
        validated.length_km = path_length_m(drive.study->drive().path()) / 1000;
        validated.result = std::make_shared<const Result>(std::move(result));
    } catch (const InputError& error) {
        validated.failure = error.what();
    }
    return validated;
}

/// Returns null if none of the wanted drives has figures.
std::shared_ptr<Result> pool_of(const std::vector<ValidatedDrive>& drives,
                                const ResolvedConfig& config,
                                const std::function<bool(const ValidatedDrive&)>& is_wanted) {
    std::vector<const Result*> results;
    for (const ValidatedDrive& one : drives) {
        if (one.result && is_wanted(one)) results.push_back(one.result.get());
    }
    if (results.empty()) return nullptr;
    auto pool = std::make_shared<Result>(pooled(results));
    pool->config = config;
    pool->model = drives.front().result ? drives.front().result->model : nullptr;
    return pool;
}

std::vector<std::string> doubts_about(const std::vector<OpenedDrive>& drives,
                                      const ResolvedConfig& config) {
    std::vector<std::string> warnings;
    for (const OpenedDrive& drive : drives) {
        if (std::string doubt = doubt_of_sensor(*drive.study, *drives.front().study);
            !doubt.empty())
            warnings.push_back(std::move(doubt));
    }
    const MethodInfo& method = *config.method;
    if (drives.size() > 1 && config.needs_model() && !method.has_trainer() &&
        config.values[*method.model_training->file].empty())
        warnings.push_back(
            fmt::format("Each drive learns a {} of its own here, which a robot cannot. Save one, "
                        "and name it with {}.",
                        method.model_training->noun, method.model_training->file->name));
    return warnings;
}

}  // namespace

bool is_same_drive(const Drive& a, const Drive& b) {
    const auto has_middle_of = [](const Drive& one, const Drive& other) {
        return std::ranges::count(one.scans, other.scans[other.scans.size() / 2]) > 0;
    };
    std::error_code ignored;
    return has_middle_of(a, b) || has_middle_of(b, a) ||
           fs::equivalent(a.scans.front(), b.scans.front(), ignored) || has_same_middle_scan(a, b);
}

void require_distinct(const std::vector<std::shared_ptr<Study>>& drives) {
    for (std::size_t later = 1; later < drives.size(); ++later) {
        for (std::size_t earlier = 0; earlier < later; ++earlier) {
            const Drive& a = drives[earlier]->drive();
            const Drive& b = drives[later]->drive();
            if (is_same_drive(a, b))
                throw UsageError(fmt::format(
                    "{} is {}. A drive is no evidence for a setting that was tuned on it, so it "
                    "can be "
                    "neither its own hold-out nor counted twice. Remove one of the two.",
                    b.name, a.name == b.name ? "given twice" : "the same recording as " + a.name));
        }
    }
}

Result pooled(const std::vector<const Result*>& results) {
    Result pool = *results.front();
    for (const Result* result : std::span(results).subspan(1)) {
        pool.loops.insert(pool.loops.end(), result->loops.begin(), result->loops.end());
        if (result->is_estimated()) pool.estimate = result->estimate;
    }
    pool.drives = static_cast<int>(results.size());
    if (pool.drives > 1) pool.measure();
    return pool;
}

std::vector<OpenedDrive> open_listed(const Project& project, const std::shared_ptr<Study>& study,
                                     const std::vector<OpenedDrive>& known, Job& job) {
    const std::vector<ListedDrive> list = listed_drives(project);
    std::vector<OpenedDrive> drives = {{list.front(), study}};
    const UserConfig frozen = frozen_for_others(*study, project.user_config);
    for (const ListedDrive& listed : std::span(list).subspan(1)) {
        const auto opened = std::ranges::find_if(known, [&](const OpenedDrive& one) {
            return one.listed.source == listed.source && one.listed.maps == listed.maps;
        });
        drives.push_back(
            {listed, opened != known.end()
                         ? opened->study
                         : open_checked_study({listed.source, listed.maps, frozen}, job)});
    }
    return drives;
}

Validation validate(const std::vector<OpenedDrive>& drives, const UserConfig& user_config,
                    Job& job) {
    const Study& first = *drives.front().study;
    const ResolvedConfig config = first.resolve(user_config);
    if (config.is_audit())
        throw UsageError(
            "An audit judges a given list of loops, so it has no threshold to check. End it "
            "first.");
    if (config.method->read_results != nullptr && drives.size() > 1)
        throw UsageError(
            "Your own results are of one drive. Export their threshold, and give that file with "
            "--params to each "
            "other drive's results.");
    std::vector<std::shared_ptr<Study>> studies;
    std::ranges::transform(drives, std::back_inserter(studies), &OpenedDrive::study);
    require_distinct(studies);

    Validation validation{.warnings = doubts_about(drives, config)};
    const UserConfig for_others = frozen_for_others(first, user_config);
    for (const OpenedDrive& drive : drives)
        validation.drives.push_back(
            run_frozen(drive, &drive == &drives.front() ? user_config : for_others, job));
    const bool is_fixed = config.values[kAcceptRule] == "fixed";
    validation.placed_on = pool_of(validation.drives, config, [&](const ValidatedDrive& one) {
        return is_fixed || !one.drive.listed.is_held_out;
    });
    if (!validation.placed_on) {
        const auto failed = std::ranges::find_if(
            validation.drives, [](const ValidatedDrive& one) { return !one.failure.empty(); });
        throw UsageError(
            failed != validation.drives.end()
                ? failed->failure
                : "Every drive is held out, so none places the threshold. A drive cannot be its "
                  "own hold-out, so add one that places it, or fix the threshold.");
    }
    validation.threshold = deployed_threshold(*validation.placed_on);
    validation.frozen = with_fixed_threshold(for_others, validation.threshold);
    for (ValidatedDrive& drive : validation.drives) {
        if (!drive.result) continue;
        drive.point = drive.result->at(validation.threshold);
        const auto others = pool_of(validation.drives, config, [&](const ValidatedDrive& one) {
            return !is_fixed && &one != &drive;
        });
        if (!others) continue;
        const Threshold threshold = deployed_threshold(*others);
        drive.left_out = {threshold, drive.result->at(threshold)};
    }
    return validation;
}

}  // namespace loopscope
