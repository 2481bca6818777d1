#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/tuning/search.h"
#include "core/tuning/sweep.h"
#include "core/tuning/threshold_curves.h"
#include "ui/session/inspector.h"
#include "ui/session/validator.h"

namespace loopscope::ui {

/// What the Tune workspace computes: confidence bands, a sweep, a search, and the pinned baseline.
class Tuner : public QObject {
    Q_OBJECT

public:
    struct Sweep {
        SweepAxis columns;
        SweepAxis rows;
        UserConfig base;
        std::vector<SweepCell> cells;
    };

    struct SearchState {
        std::shared_ptr<const Search> search;
        std::vector<Trial> trials;
        std::optional<Conclusion> conclusion;
    };

    struct Baseline {
        Result result;
        Threshold threshold;
        bool is_pinned = true;  // If not, it follows each new result.
    };

    explicit Tuner(Inspector& inspector);

    Inspector& inspector() const { return inspector_; }
    Session& session() const { return inspector_.session(); }

    Validator& validator() { return validator_; }

    /// The bands are computed only while somebody looks.
    void set_watched(bool watched);
    const std::vector<Confidence>& bands() const { return bands_; }

    // One sweep or search runs at a time.
    void start_sweep(const SweepAxis& columns, const SweepAxis& rows);
    const std::optional<Sweep>& sweep() const { return sweep_; }
    bool is_sweeping() const { return runner_.is_busy() && !is_search_; }

    /// The trials of an earlier search of the same plan are not run again.
    void start_search(int trials);
    const SearchState& search() const { return search_; }
    bool is_searching() const { return runner_.is_busy() && is_search_; }
    /// Makes a cell's or a trial's values the session's, as one edit.
    void apply(UserConfig base, const ParameterValues& changes, const QString& description);

    void pin_baseline();
    const std::optional<Baseline>& baseline() const { return baseline_; }

    void stop() { runner_.cancel(); }
    bool is_busy() const {
        return runner_.is_busy() || band_runner_.is_busy() || validator_.is_busy();
    }
    const Progress& progress() const { return runner_.progress(); }

signals:
    void bands_changed();
    void sweep_changed();
    void search_changed();
    void baseline_changed();
    void activity_changed();
    void inspection_wanted();
    void project_wanted(const loopscope::Project& project);  // This is for another window.

private:
    void forget();
    void update_bands();
    void follow_with_baseline();

    Inspector& inspector_;
    bool watched_ = false;
    bool is_search_ = false;
    std::vector<Confidence> bands_;
    std::optional<Sweep> sweep_;
    Score band_score_ = Score::raw;
    Validator validator_{inspector_.session()};
    SearchState search_;
    std::optional<Baseline> baseline_;
    JobRunner band_runner_;
    JobRunner runner_{Worker::Priority::low};
};

}  // namespace loopscope::ui
