#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "core/detector/keyframe_file.h"
#include "core/detector/online_check.h"
#include "core/detector/online_config.h"
#include "core/detector/online_report.h"
#include "core/detector/visitor_check.h"
#include "core/evaluation/exclusion_window.h"
#include "core/pipeline/relative_scorer.h"

namespace loopscope {

/// Runs the QueryPipeline on one scan at a time. The installed Detector is a thin wrapper of this
/// class.
class OnlineDetector {
public:
    explicit OnlineDetector(ResolvedConfig config);
    explicit OnlineDetector(const std::filesystem::path& parameter_file)
        : OnlineDetector(load_online_config(parameter_file)) {}

    /// Takes the drive's next scan. Returns its loop closure if it is a keyframe and one is
    /// accepted.
    std::optional<Loop> add(Cloud cloud, const Pose& odometry,
                            std::optional<std::int64_t> stamp_ns = {});

    /// Matches a scan of another drive with all keyframes.
    std::optional<Loop> locate(Cloud cloud, const Pose& odometry,
                               std::optional<std::int64_t> stamp_ns = {});

    /// The loops that were confirmed only after add() had returned for their queries.
    std::vector<Loop> take_late_loops();

    /// The same for the scans that locate() was given.
    std::vector<Loop> take_late_locations();

    /// The next scan that is added has an odometry of its own, and may match any keyframe so far.
    void start_session();

    enum class Role { added, located };

    /// Takes the late loops, and adds the latest scan's best match if it has one.
    std::vector<CandidateReport> take_news(Role role);

    /// The best match of each keyframe that was added since the map was made or loaded.
    std::vector<CandidateReport> candidates() const;

    /// Throws UsageError if the consistency check is off.
    OnlineGraph graph() const;

    /// The pose that a keyframe was added with. It is empty if the scan is none.
    std::optional<Pose> keyframe_pose(std::int64_t scan) const;

    std::size_t keyframes() const { return map_->scans.size(); }

    void save_map(const std::filesystem::path& file) const;

    /// Replaces the map, as if the saved keyframes had been added. If it throws, nothing has
    /// changed.
    void load_map(const std::filesystem::path& file);

private:
    struct Finding {
        Loop loop;
        std::optional<std::int64_t> stamp_ns;
        int entry = 0;
        std::optional<std::size_t> checked;  // The consistency check knows it by this number.
    };

    /// What a query needs to know of the earlier queries of its drive.
    struct Queries {
        std::int64_t scans = 0;
        std::optional<Pose> last_keyframe;
        SummedMotion since_keyframe;
        std::vector<ComparedQuery> compared;
        Loop previous;
        std::vector<Finding> findings;
        std::optional<std::int64_t> last_stamp_ns;
        bool starts_session = false;

        // These are used only when narrow scans are accumulated into submaps.
        std::vector<Pose> odometry;
        std::map<std::size_t, std::shared_ptr<const Cloud>> frames;
    };

    struct Map {
        ExclusionWindow exclusion;
        std::unique_ptr<Index> index;
        KeyframeFile file;
        std::vector<int> scans;
        std::vector<Pose> odometry;
        std::vector<DescribedScanPointer> described;
        std::vector<KeyframeNote> notes;
        int first_of_session = 0;
        int indexed = 0;
        std::optional<OnlineCheck> check;
        std::optional<VisitorCheck> visitor_check;
        bool is_cloud = false;
        // These two are kept only under the relative score.
        std::optional<SamePlaces> places;
        std::vector<std::int32_t> best_entries;  // This is −1 for a keyframe that had no match.
        Queries own;
        Queries visitors;
    };

    struct Keyframe : StoredKeyframe {
        Pose corrected;  // This is the odometry's own pose unless the check is on.
        KeyframeNote note;
    };

    struct Query {
        std::shared_ptr<const PreparedScan> scan;
        DescribedScanPointer described;
    };

    std::unique_ptr<Map> make_map() const;
    std::optional<Keyframe> take_scan(Cloud cloud, const Pose& odometry,
                                      std::optional<std::int64_t> stamp_ns, Queries& queries) const;
    Cloud accumulate(const Cloud& cloud, const Pose& odometry, Queries& queries,
                     bool is_wanted) const;
    std::shared_ptr<const PreparedScan> prepare(const StoredKeyframe& keyframe) const;
    Query describe(const StoredKeyframe& keyframe) const;

    Ranking rank(const Query& query, int eligible, Map& map, Queries& queries) const;
    RelativeScore relative_score(const Query& query, const Ranking& ranking, int eligible,
                                 const Map& map, const Queries& queries) const;
    static void link(int best_entry, Map& map);
    std::optional<Loop> match(const Keyframe& keyframe, const Query& query, int eligible, Map& map,
                              Queries& queries, bool wants_loop) const;
    /// Returns how many entries the keyframe may be matched with.
    int store(const Keyframe& keyframe, const Query& query, Map& map) const;
    CandidateReport report_on(const Finding& finding, Role role) const;
    void replay(MapFile& file, Map& map) const;
    void restore(MapFile& file, Map& map) const;

    ResolvedConfig config_;
    QueryPipeline pipeline_;
    std::unique_ptr<Map> map_;
};

}  // namespace loopscope
