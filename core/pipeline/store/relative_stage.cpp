#include "core/pipeline/store/relative_stage.h"

#include <fmt/format.h>

#include "core/base/disk_cache.h"
#include "core/pipeline/relative_scorer.h"

namespace loopscope {
namespace {

void add_keyframe(const Schedule& schedule, const Rankings& rankings, std::size_t query,
                  SamePlaces& places) {
    const std::vector<int>& entries = rankings.of_query[query].entries;
    places.add(schedule.query_travel_m[query],
               entries.empty() ? std::nullopt
                               : std::optional(schedule.database_travel_m[entries.front()]));
}

std::vector<RelativeScore> score_all(const StageContext& context, const Shortlists& lists,
                                     const Comparisons& comparisons, const Rankings& rankings,
                                     std::optional<SamePlaces> of_map) {
    const Schedule& schedule = lists.schedule;
    const RelativeScorer scorer(context.config, context.pipeline.method());
    const bool has_map = of_map.has_value();
    SamePlaces places = std::move(of_map).value_or(SamePlaces(context.config.values[kRadius]));
    // Each query knows only the links that came before it, as on a robot.
    std::vector<std::vector<int>> others(schedule.queries.size());
    for (std::size_t query = 0; query < others.size(); ++query) {
        context.job.throw_if_cancelled();
        if (const Ranking& ranking = rankings.of_query[query]; !ranking.entries.empty())
            others[query] = scorer.other_places(ranking, schedule.database_travel_m,
                                                schedule.eligible[query], places);
        if (!has_map) add_keyframe(schedule, rankings, query, places);
    }
    std::vector<RelativeScore> scores(others.size());
    context.job.for_each("Finding relative scores", scores.size(), [&](std::size_t query) {
        if (rankings.of_query[query].entries.empty()) return;
        const std::size_t own = has_map ? 0 : query + 1;
        scores[query] = scorer.score(
            {*lists.queries[query]->descriptor,
             rankings.of_query[query],
             comparisons.up_to(query),
             {schedule.database, schedule.database_travel_m, lists.database},
             {std::span(schedule.queries).first(own), std::span(schedule.query_travel_m).first(own),
              std::span(lists.queries).first(own)}},
            others[query]);
    });
    return scores;
}

}  // namespace

std::vector<RelativeScore> run_relative(const StageContext& context, const Shortlists& shortlists,
                                        const Comparisons& comparisons, const Rankings& rankings,
                                        const std::function<std::optional<SamePlaces>()>& places) {
    std::vector<RelativeScore> scores;
    find_or_compute(
        context.disk,
        [&] {
            return fmt::format("{} relative {}", disk_key_of(context, shortlists, Stage::rank),
                               context.config.values[kRadius]);
        },
        [&] { scores = score_all(context, shortlists, comparisons, rankings, places()); }, scores);
    return scores;
}

SamePlaces find_same_places(const StageContext& context, const Shortlists& against_map,
                            const std::vector<Pose>& map_path) {
    ParameterValues settings = context.config.values;
    settings.set(kSpacing, settings[kMapSpacing])
        .set(kTurn, 0.0)
        .set(kKeyframeRule, kKeyframeRule.default_value)
        .set(kThinning, 0.0)
        .set(kFuture, false);
    Shortlists lists{schedule_within(map_path, settings), against_map.database,
                     against_map.database};
    search_index(context, lists);
    const Rankings rankings = run_rank(context, lists, run_compare(context, lists));
    SamePlaces places(settings[kRadius]);
    for (std::size_t keyframe = 0; keyframe < lists.queries.size(); ++keyframe)
        add_keyframe(lists.schedule, rankings, keyframe, places);
    return places;
}

}  // namespace loopscope
