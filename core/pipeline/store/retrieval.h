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
        : queries_(std::move(queries)), database_(std::move(database)), cache_(std::move(cache)) {}

    ScanStore& queries() const { return *queries_; }
    ScanStore& database() const { return *database_; }
    StageCache& cache() const { return *cache_; }
    bool has_map() const { return queries_ != database_; }

    /// The map drive if there is one, and then the other. This is the order of joint trajectories.
    std::vector<const Drive*> drives() const;

    /// The search within each of those drives on its own. They share this one's caches.
    std::vector<Retrieval> within_each_drive() const;

    Schedule schedule(const ResolvedConfig& config) const;

    /// Loads the method's model from its file, or trains it on the database if no file is set.
    /// External results count as a model. Returns null for a method that needs none.
    ModelPointer model(const ResolvedConfig& config, Job& job) const;

    StageContext context_for(const ResolvedConfig& config, const ModelPointer& model,
                             Job& job) const {
        return {config, model, *queries_, *database_, job};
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
    std::string key(const ResolvedConfig& config, Stage stage) const {
        return name_ + config.key(stage);
    }

    std::shared_ptr<ScanStore> queries_;
    std::shared_ptr<ScanStore> database_;
    std::shared_ptr<StageCache> cache_;
    std::string name_;  // It tells apart the searches that share a cache.
};

}  // namespace loopscope
