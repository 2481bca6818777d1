#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "core/evaluation/exclusion.h"
#include "core/study/deploy/keyframe_file.h"
#include "core/study/stages.h"

namespace loopscope {

/// The pipeline of a Study, run on one scan at a time. The installed Detector is a shell round
/// this.
class OnlineDetector {
public:
    /// Throws InputError if the file does not hold a setting that can run without a whole drive.
    explicit OnlineDetector(const std::filesystem::path& parameter_file);

    /// The next scan of the drive, and its accepted loop if it is a keyframe and has one.
    std::optional<Loop> add(Cloud cloud, const Pose& odometry);

    /// Matches a scan of another drive with all keyframes.
    std::optional<Loop> locate(Cloud cloud, const Pose& odometry);

    std::size_t keyframes() const { return map_->scans.size(); }

    void save_map(const std::filesystem::path& file) const;

    /// Goes on as if the map's scans had been added in place of any so far. If it throws, nothing
    /// has changed.
    void load_map(const std::filesystem::path& file);

private:
    /// What a drive's queries need of those before them.
    struct Queries {
        std::int64_t scans = 0;
        std::optional<Pose> last_keyframe;
        std::vector<ComparedQuery> compared;
        Loop previous;

        // For gathering.
        std::vector<Pose> odometry;
        std::map<std::size_t, std::shared_ptr<const Cloud>> frames;
    };

    struct Map {
        Exclusion exclusion;
        std::unique_ptr<Index> index;
        KeyframeFile file;
        std::vector<int> scans;
        std::vector<Pose> odometry;
        std::vector<Description> descriptions;
        int indexed = 0;
        Queries own;
        Queries visitors;
    };

    struct Query {
        PreparedScan scan;
        Description description;
    };

    std::unique_ptr<Map> make_map() const;
    std::optional<StoredKeyframe> take_scan(Cloud cloud, const Pose& odometry,
                                            Queries& queries) const;
    Cloud gather(const Cloud& cloud, const Pose& odometry, Queries& queries, bool is_wanted) const;
    PreparedScan prepare(const StoredKeyframe& keyframe) const;
    Query describe(const StoredKeyframe& keyframe) const;
    Ranking rank(const Query& query, int eligible, Map& map, Queries& queries) const;
    std::optional<Loop> match(const StoredKeyframe& keyframe, const Query& query, int eligible,
                              Map& map, Queries& queries, bool wants_loop) const;
    std::optional<Loop> add_keyframe(const StoredKeyframe& keyframe, Map& map,
                                     bool wants_loop) const;

    Setup setup_;
    std::unique_ptr<const Method> method_;
    std::unique_ptr<Map> map_;
};

}  // namespace loopscope
