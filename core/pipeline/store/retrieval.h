#pragma once

#include "core/pipeline/stage_cache.h"
#include "core/pipeline/store/stages.h"

namespace loopscope {

/// The cached stages that search one drive's keyframes in a database. The database is a map drive,
/// or else the drive itself. Any function may be called from several threads at once.
class Retrieval {
public:
    Retrieval(std::shared_ptr<ScanStore> queries, std::shared_ptr<ScanStore> database,
              std::shared_ptr<StageCache> cache)
        : queries_(std::move(queries)),
          database_(std::move(database)),
          cache_(std::move(cache)),
          query_part_{&queries_->drive()},
          database_part_{&database_->drive()} {}

    ScanStore& queries() const { return *queries_; }
    ScanStore& database() const { return *database_; }
    StageCache& cache() const { return *cache_; }
    bool has_map() const { return query_part_.drive != database_part_.drive; }

    /// The map drives, and then the one of the queries. This is the order of joint trajectories.
    std::vector<const Drive*> drives() const;

    /// The search of one of those drives in an earlier one, or in itself. Its scans keep the
    /// numbers that they have here, and it shares this one's caches.
    Retrieval between(std::size_t later, std::size_t earlier) const;

    Schedule schedule(const ResolvedConfig& config) const;

    /// Loads the method's model from its file, or trains it on the database if no file is set.
    /// External results count as a model. Returns null for a method that needs none.
    ModelPointer model(const ResolvedConfig& config, Job& job) const;

    StageContext context_for(const ResolvedConfig& config, const ModelPointer& model,
                             Job& job) const {
        return {config, model, *queries_, *database_, job, name_};
    }

    std::shared_ptr<const Shortlists> shortlists(const StageContext& context) const;
    std::shared_ptr<const Comparisons> comparisons(const StageContext& context) const;
    Rankings rankings(const StageContext& context) const;
    std::shared_ptr<const PoseEstimates> poses(const StageContext& context,
                                               const Rankings& rankings) const;

    std::shared_ptr<const std::vector<RelativeScore>> relative_scores(const ResolvedConfig& config,
                                                                      const ModelPointer& model,
                                                                      Job& job) const;

    /// The poses after the verify stage, if that is on.
    std::shared_ptr<const PoseEstimates> verified(const StageContext& context,
                                                  const Rankings& rankings) const;

    // These compute nothing, and return null if the stage is not cached.
    ModelPointer cached_model(const ResolvedConfig& config) const;
    std::shared_ptr<const Comparisons> cached_comparisons(const ResolvedConfig& config) const;
    std::shared_ptr<const PoseEstimates> cached_poses(const ResolvedConfig& config) const;

private:
    /// The scans of a store that take part.
    struct Part {
        const Drive* drive = nullptr;
        int first_scan = 0;
    };

    std::string key(const ResolvedConfig& config, Stage stage) const {
        return name_ + config.key(stage);
    }

    std::shared_ptr<ScanStore> queries_;
    std::shared_ptr<ScanStore> database_;
    std::shared_ptr<StageCache> cache_;
    Part query_part_;
    Part database_part_;
    std::string name_;  // It tells apart the searches that share a cache.
};

}  // namespace loopscope
