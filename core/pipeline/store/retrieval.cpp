#include "core/pipeline/store/retrieval.h"

#include "core/pipeline/store/audit.h"
#include "core/pipeline/store/relative_stage.h"

namespace loopscope {
namespace {

constexpr CachedStage<Model> kModels{"model", 8};
// Shortlists keep their descriptors in memory, so few of them are held.
constexpr CachedStage<Shortlists> kShortlists{"shortlist", 3};
constexpr CachedStage<Comparisons> kComparisons{"compare"};
constexpr CachedStage<std::vector<RelativeScore>> kRelativeScores{"relative"};
constexpr CachedStage<PoseEstimates> kPoses{"pose"};
constexpr CachedStage<PoseEstimates> kVerifiedPoses{"verify"};

}  // namespace

std::vector<const Drive*> Retrieval::drives() const {
    if (has_map()) return {&database_->drive(), &queries_->drive()};
    return {&queries_->drive()};
}

std::vector<Retrieval> Retrieval::within_each_drive() const {
    if (!has_map()) return {*this};
    std::vector<Retrieval> searches = {{database_, database_, cache_},
                                       {queries_, queries_, cache_}};
    searches[0].name_ = "within the map: ";
    searches[1].name_ = "within the drive: ";
    return searches;
}

Schedule Retrieval::schedule(const ResolvedConfig& config) const {
    const std::vector<Pose> path = queries_->drive().path();
    return has_map() ? schedule_against(path, database_->drive().path(), config.values)
                     : schedule_within(path, config.values, queries_->drive().stamps_ns);
}

ModelPointer Retrieval::model(const ResolvedConfig& config, Job& job) const {
    if (!config.needs_model() && config.method->read_results == nullptr) return nullptr;
    if (ModelPointer cached = cached_model(config)) return cached;
    ModelPointer made;
    if (config.needs_model()) {
        made = make_model(config, database_->training_scans(config), job);
    } else {
        job.report({"Reading your results", 0, 0});
        made = config.method->read_results(
            config.values,
            {queries_->drive().scans.size(),
             has_map() ? std::optional(database_->drive().scans.size()) : std::nullopt});
    }
    cache_->insert(kModels, key(config, Stage::describe), made);
    return made;
}

std::shared_ptr<const Shortlists> Retrieval::shortlists(const StageContext& context) const {
    return cache_->find_or_make(kShortlists, key(context.config, Stage::shortlist), [&] {
        return context.config.is_audit()
                   ? run_audit(context, queries_->drive())
                   : run_shortlist(context, schedule(context.config), !has_map());
    });
}

std::shared_ptr<const Comparisons> Retrieval::comparisons(const StageContext& context) const {
    return cache_->find_or_make(kComparisons, key(context.config, Stage::compare),
                                [&] { return run_compare(context, *shortlists(context)); });
}

Rankings Retrieval::rankings(const StageContext& context) const {
    const auto lists = shortlists(context);
    return run_rank(context, *lists, *comparisons(context));
}

std::shared_ptr<const PoseEstimates> Retrieval::poses(const StageContext& context,
                                                      const Rankings& rankings) const {
    return cache_->find_or_make(kPoses, key(context.config, Stage::pose),
                                [&] { return run_pose(context, *shortlists(context), rankings); });
}

std::shared_ptr<const PoseEstimates> Retrieval::verified(const StageContext& context,
                                                         const Rankings& rankings) const {
    auto coarse = poses(context, rankings);
    if (!context.config.values[kRefine]) return coarse;
    return cache_->find_or_make(kVerifiedPoses, key(context.config, Stage::verify), [&] {
        return run_refine(context, *shortlists(context), rankings, *coarse);
    });
}

std::shared_ptr<const std::vector<RelativeScore>> Retrieval::relative_scores(
    const ResolvedConfig& config, const ModelPointer& model, Job& job) const {
    return cache_->find_or_make(
        kRelativeScores, key(config, Stage::rank) + to_text(config.values[kRadius]), [&] {
            const StageContext context = context_for(config, model, job);
            const auto lists = shortlists(context);
            const auto places_of_map = [&]() -> std::optional<SamePlaces> {
                if (!has_map()) return std::nullopt;
                StageContext within_map = context_for(config, model, job);
                within_map.disk = nullptr;
                return find_same_places(within_map, *lists, database_->drive().path());
            };
            return run_relative(context, *lists, *comparisons(context), rankings(context),
                                places_of_map);
        });
}

ModelPointer Retrieval::cached_model(const ResolvedConfig& config) const {
    return cache_->find(kModels, key(config, Stage::describe));
}

std::shared_ptr<const Comparisons> Retrieval::cached_comparisons(
    const ResolvedConfig& config) const {
    return cache_->find(kComparisons, key(config, Stage::compare));
}

std::shared_ptr<const PoseEstimates> Retrieval::cached_poses(const ResolvedConfig& config) const {
    return cache_->find(kPoses, key(config, Stage::pose));
}

}  // namespace loopscope
