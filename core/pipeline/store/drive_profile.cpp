#include "core/pipeline/store/drive_profile.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/io/drives/scan.h"
#include "core/pipeline/store/scan_source.h"

namespace loopscope {

constexpr std::size_t kFailuresListed = 5;
constexpr std::size_t kProfiledScans = 40;

void ReadErrors::add(std::size_t dropped, const std::string& failure) {
    dropped_points += dropped;
    if (dropped > 0) ++scans_with_dropped_points;
    if (!failure.empty()) failures.push_back(failure);
}

std::vector<std::string> ReadErrors::warnings(const std::string& drive_name,
                                              std::string_view noun) const {
    std::vector<std::string> lines;
    for (std::size_t i = 0; i < std::min(failures.size(), kFailuresListed); ++i) {
        lines.push_back(fmt::format("{} This {} is skipped.", failures[i], noun));
    }
    if (failures.size() > kFailuresListed) {
        lines.push_back(fmt::format("{}: in all, {} could not be read.", drive_name,
                                    counted(failures.size(), noun)));
    }
    if (dropped_points > 0) {
        lines.push_back(fmt::format(
            "{}: dropped {} from {}. They are not finite, all zero, or over 100 km away.",
            drive_name, counted(dropped_points, "invalid point"),
            counted(scans_with_dropped_points, noun)));
    }
    return lines;
}

DataCheck check_drive(const Drive& drive, const ParameterValues& settings, Job& job) {
    struct Outcome {
        std::size_t points = 0;
        std::size_t dropped = 0;
        std::string failure;
    };
    std::vector<Outcome> outcomes(drive.scans.size());
    ScanSource source(drive);
    job.for_each("Reading scans", outcomes.size(), [&](std::size_t i) {
        try {
            const Scan scan = source.read(i, settings);
            outcomes[i] = {scan.cloud.size(), scan.dropped};
        } catch (const InputError& error) {
            outcomes[i].failure = error.what();
        }
    });
    ReadErrors trouble;
    std::vector<std::size_t> points;
    for (const Outcome& outcome : outcomes) {
        trouble.add(outcome.dropped, outcome.failure);
        if (outcome.failure.empty()) points.push_back(outcome.points);
    }
    return {quantile(points, 0), median(points), quantile(points, 1), trouble};
}

ScanProfile profile_drives(const std::vector<const Drive*>& drives, const ParameterValues& settings,
                           Job& job) {
    constexpr double kSameHeightM = 0.3;
    std::vector<ScanMeasures> all;
    std::vector<ScanProfile> of_sessions;
    for (const Drive* drive : drives) {
        const std::size_t count = std::min(drive->scans.size(), kProfiledScans);
        std::vector<ScanMeasures> measures(count);
        std::vector<std::string> failures(count);
        ScanSource source(*drive);
        job.for_each("Measuring the scans", count, [&](std::size_t i) {
            try {
                const Scan scan = source.read(i * drive->scans.size() / count, settings);
                measures[i] = measure_scan(scan.cloud, !scan.from_image);
            } catch (const InputError& error) {
                failures[i] = error.what();
            }
        });
        std::erase_if(measures, [](const ScanMeasures& scan) { return scan.points == 0; });
        if (measures.empty()) throw InputError(failures.front());
        all.insert(all.end(), measures.begin(), measures.end());
        of_sessions.push_back(make_profile(measures));
    }
    // The poorest sensor decides what two sessions can have in common.
    ScanProfile profile = make_profile(all);
    for (const ScanProfile& own : of_sessions) {
        profile.view_deg = std::min(profile.view_deg, own.view_deg);
        profile.tilt_deg = std::max(profile.tilt_deg, own.tilt_deg);
        profile.has_several_heights |=
            own.has_ground &&
            std::abs(own.sensor_height_m - profile.sensor_height_m) > kSameHeightM;
    }
    return profile;
}

}  // namespace loopscope
