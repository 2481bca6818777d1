#include "ui/session/pair_survey.h"

#include "ui/style/text.h"

namespace loopscope::ui {

PairSurvey::PairSurvey(Inspector& inspector, CompareSession& comparison)
    : inspector_(inspector), comparison_(comparison) {
    connect(&inspector.session(), &Session::opened, this, [this] {
        inspections_.clear();
        runner_.cancel();
    });
    connect(&inspector.session(), &Session::result_changed, this, &PairSurvey::refresh);
    connect(&inspector, &Inspector::selection_changed, this, &PairSurvey::refresh);
    connect(&comparison, &CompareSession::changed, this, &PairSurvey::refresh);
    connect(&runner_, &JobRunner::failed, &inspector.session(), &Session::failed);
    connect(&runner_, &JobRunner::changed, this, [this] {
        if (!is_busy()) refresh();
    });
}

void PairSurvey::set_watched(bool watched) {
    watched_ = watched;
    refresh();
}

void PairSurvey::refresh() {
    if (!watched_) return;
    opinions_.clear();
    const auto& study = inspector_.session().study();
    const std::optional<Selection>& selection = inspector_.selection();
    const std::optional<int> match = inspector_.match();
    for (const CompareSession::Entry& entry : comparison_.entries()) {
        if (!study || !selection || !match || !entry.shown) continue;
        const ResolvedConfig config = study->resolve(entry.user_config);
        const std::string key = fmt::format("{}:{} {} {}", selection->query, *match,
                                            study->readiness(config), config.key(Stage::pose));
        const QString label = qt(label_of(unnamed(entry.user_config)));
        const Inspection& latest = inspections_[label];
        opinions_.push_back({entry, latest.pair, latest.key == key, latest.failure});
        if (latest.key != key && !is_busy()) start(label, key, config, {selection->query, *match});
    }
    emit changed();
}

void PairSurvey::start(const QString& label, const std::string& key, const ResolvedConfig& config,
                       const ScanPair& scans) {
    runner_.run(
        [study = inspector_.session().study(), key, config, scans](Job& /*job*/) {
            // One method's failure must not hide the others' pictures.
            try {
                return Inspection{key, std::make_shared<const PairInspection>(
                                           study->inspect(config, scans.first, scans.second))};
            } catch (const std::exception& error) {
                return Inspection{key, nullptr, qt(error.what())};
            }
        },
        [this, label](Inspection inspection) { inspections_[label] = std::move(inspection); });
}

}  // namespace loopscope::ui
