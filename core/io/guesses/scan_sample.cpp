#include "core/io/guesses/scan_sample.h"

#include <cmath>

#include "core/base/error.h"
#include "core/base/statistics.h"
#include "core/geometry/scan_kind.h"

namespace loopscope {

std::vector<SampledScan> sample_scans(const Drive& drive, std::size_t count,
                                      const ParameterValues& settings, Job& job) {
    std::vector<SampledScan> scans(std::min(drive.scans.size(), count));
    job.for_each("Checking the data", scans.size(), [&](std::size_t i) {
        scans[i].number = (2 * i + 1) * drive.scans.size() / (2 * scans.size());
        try {
            scans[i].scan = read_scan(drive, scans[i].number, settings);
        } catch (const InputError& error) {
            scans[i].failure = error.what();
        }
    });
    return scans;
}

bool are_flat(const std::vector<SampledScan>& scans) {
    std::ptrdiff_t balance = 0;
    for (const SampledScan& sampled : scans) {
        if (sampled.failure.empty())
            balance += !sampled.scan.from_image && is_flat(sampled.scan.cloud) ? 1 : -1;
    }
    return balance > 0;
}

double median_range_m(const std::vector<SampledScan>& scans) {
    std::vector<float> ranges;
    for (const SampledScan& sampled : scans) {
        const Cloud& cloud = sampled.scan.cloud;
        for (std::size_t i = 0; i < cloud.size(); i += 1 + cloud.size() / 1000)
            ranges.push_back(std::hypot(cloud[i].x, cloud[i].y, cloud[i].z));
    }
    return ranges.empty() ? HUGE_VAL : median(std::move(ranges));
}

}  // namespace loopscope
