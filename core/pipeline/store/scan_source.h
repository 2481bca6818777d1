#pragma once

#include "core/base/lru_cache.h"
#include "core/io/drives/drive.h"
#include "core/io/drives/scan.h"
#include "core/preprocess/imitation.h"

namespace loopscope {

/// The read stage: a drive's scans, each from its file or else imitated from the frames up to it.
/// May be used from several threads. The drive must outlive it.
class ScanSource {
public:
    explicit ScanSource(const Drive& drive);

    bool imitates(const ParameterValues& settings) const;

    /// Throws InputError if the scan is damaged or has no valid point.
    Scan read(std::size_t scan, const ParameterValues& settings);

    /// The vertical in a scan's frame, by what the settings level by. The reference poses are never
    /// used.
    Eigen::Vector3d up(std::size_t scan, const ParameterValues& settings) const;

    /// Returns the points that make up an imitated scan; see accumulate_points for `margin`.
    LocalPoints local_points(std::size_t scan, const ParameterValues& settings, double margin = 1);

private:
    LocalPoints accumulate_stereo(std::size_t scan, const ParameterValues& settings,
                                  double margin) const;
    LocalPoints accumulate_lidar(std::size_t scan, const ParameterValues& settings, double margin);

    const Drive& drive_;
    std::vector<std::unique_ptr<ScanSource>> sessions_;  // No submap reaches into another session.
    // These are keyed by their spacing and their turn.
    LruCache<std::pair<double, double>, std::vector<int>> used_frames_{4};
    LruCache<std::pair<std::size_t, std::string>, Cloud> frames_{std::size_t{100} << 20};  // bytes
};

}  // namespace loopscope
