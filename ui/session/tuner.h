#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/tuning/search.h"
#include "core/tuning/sweep.h"
#include "core/tuning/threshold_curves.h"
#include "ui/session/inspector.h"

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

    struct OtherDrive {
        DriveSource source;
        bool is_held_out = true;
        std::shared_ptr<Study> study;  // once a search has opened it
    };

    struct SearchState {
        std::shared_ptr<const Search> search;
        std::vector<Trial> trials;
        std::optional<Conclusion> conclusion;
    };

    struct Baseline {
        Result result;
        double threshold = 0;
    };

    explicit Tuner(Inspector& inspector);

    Inspector& inspector() const { return inspector_; }
    Session& session() const { return inspector_.session(); }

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
    const std::vector<OtherDrive>& other_drives() const { return others_; }
    void set_other_drives(std::vector<OtherDrive> drives);

    /// Makes a cell's or a trial's values the session's, as one edit.
    void apply(UserConfig base, const ParameterValues& changes, const QString& description);

    void pin_baseline();
    const std::optional<Baseline>& baseline() const { return baseline_; }

    void stop() { runner_.cancel(); }
    bool is_busy() const { return runner_.is_busy() || band_runner_.is_busy(); }
    const Progress& progress() const { return runner_.progress(); }

signals:
    void bands_changed();
    void sweep_changed();
    void search_changed();
    void baseline_changed();
    void activity_changed();
    void inspection_wanted();

private:
    void forget();
    void update_bands();

    Inspector& inspector_;
    bool watched_ = false;
    bool is_search_ = false;
    std::vector<Confidence> bands_;
    std::optional<Sweep> sweep_;
    std::vector<OtherDrive> others_;
    SearchState search_;
    std::optional<Baseline> baseline_;
    JobRunner band_runner_;
    JobRunner runner_{Worker::Priority::low};
};

}  // namespace loopscope::ui
