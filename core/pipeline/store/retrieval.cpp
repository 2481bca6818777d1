#include "core/pipeline/store/retrieval.h"

#include <fmt/format.h>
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
    std::vector<const Drive*> all = database_->drive().each_session();
    if (has_map()) all.push_back(&queries_->drive());
    return all;
}

Retrieval Retrieval::between(std::size_t later, std::size_t earlier) const {
    const std::vector<const Drive*> all = drives();
    const auto store_of = [&](std::size_t session) {
        return session + 1 == all.size() ? queries_ : database_;
    };
    const auto part_of = [&](std::size_t session) {
        Part part{all[session]};
        for (std::size_t i = 0; i < session && session + 1 < all.size(); ++i)
            part.first_scan += static_cast<int>(all[i]->scans.size());
        return part;
    };
    Retrieval search(store_of(later), store_of(earlier), cache_);
    search.name_ = fmt::format("session {} in session {}: ", later, earlier);
    search.query_part_ = part_of(later);
    search.database_part_ = part_of(earlier);
    return search;
}

Schedule Retrieval::schedule(const ResolvedConfig& config) const {
    const Drive& own = *query_part_.drive;
    Schedule schedule =
        has_map() ? schedule_against(own.path(), database_part_.drive->path(), config.values)
                  : schedule_within(own.path(), config.values, own.stamps_ns);
    for (int& scan : schedule.queries) scan += query_part_.first_scan;
    for (int& scan : schedule.database) scan += database_part_.first_scan;
    return schedule;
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
                   : run_shortlist(context, schedule(context.config), queries_ == database_);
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
                if (const Drive& map = database_->drive(); map.is_cloud()) {
                    std::vector<Eigen::Vector3d> positions;
                    for (const int scan : lists->schedule.database)
                        positions.emplace_back(map.odometry[scan].translation());
                    return SamePlaces(config.values[kRadius], lists->schedule.database_travel_m,
                                      std::move(positions));
                }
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
