#pragma once

#include "ui/session/diagnoser.h"
#include "ui/session/hand_alignment.h"
#include "ui/session/session.h"

namespace loopscope::ui {

/// A cell of a spatial image under the cursor, in the level frame of one of the pair's scans.
struct HoveredCell {
    bool of_query = true;
    Footprint footprint = Footprint::none;
    double row_from = 0, row_to = 0, column_from = 0, column_to = 0;

    bool contains(const Point& point) const;
    bool operator==(const HoveredCell&) const = default;
};

/// The one selection that all views share, and what the method makes of that pair.
class Inspector : public QObject {
    Q_OBJECT

public:
    explicit Inspector(Session& session);

    Session& session() const { return session_; }

    const std::optional<Selection>& selection() const { return selection_; }
    void select(const Selection& selection);
    void select_loop(const Loop& loop);

    /// If the pair is a query and its best match, this selects just the query.
    void select_pair(const ScanPair& pair);

    /// The selected query's row of the result; null if there is none.
    const Loop* loop() const;

    Diagnoser& diagnoser() { return diagnoser_; }
    const Diagnoser& diagnoser() const { return diagnoser_; }
    HandAlignment& hand_alignment() { return hand_alignment_; }
    const HandAlignment& hand_alignment() const { return hand_alignment_; }

    /// The selected query's failure; null if it has none, or none yet.
    const Failure* failure() const {
        return loop() != nullptr ? diagnoser_.failure_of(*loop()) : nullptr;
    }

    /// Labels the selected pair true or false, or with none takes its label away.
    void label(std::optional<bool> is_true);

    /// The scan shown beside the query: the one picked by hand, or else its best match.
    std::optional<int> match() const;

    /// Moves to the next (+1) or previous (−1) keyframe, or to the next with this outcome,
    /// wrapping.
    void step(int direction, std::optional<Outcome> outcome = {});

    bool is_playing() const { return playback_.isActive(); }
    void set_playing(bool playing);

    /// This is null if there is nothing to show, and notice() says why. While busy it may be an
    /// earlier pair.
    const std::shared_ptr<const PairInspection>& pair() const { return pair_; }
    const QString& notice() const { return notice_; }
    bool is_busy() const { return inspecting_.is_busy(); }

    /// Whether each pair is also to be refined by 3-D ICP.
    void want_refinement(bool wanted);
    bool is_refining() const { return refining_.is_busy(); }

signals:
    void selection_changed();
    void pair_changed();
    void pair_refined();
    void activity_changed();
    void playing_changed();

    /// The user wants to align the selected pair by hand.
    void hand_alignment_wanted();

    // Views tell each other what is under the cursor through these.
    void cell_hovered(const std::optional<HoveredCell>& cell);
    void readout(const QString& text);

private:
    void on_opened();
    void on_result();
    void update_pair();
    void update_refinement();
    void show(std::shared_ptr<const PairInspection> pair, const QString& notice);

    Session& session_;
    Diagnoser diagnoser_{session_};
    HandAlignment hand_alignment_{session_};
    std::optional<Selection> selection_;
    std::shared_ptr<const PairInspection> pair_;
    QString notice_;
    std::string pair_key_;        // of the pair that is shown or under way
    std::string refinement_key_;  // likewise
    const MethodInfo* pair_method_ = nullptr;
    bool refinement_wanted_ = false;
    bool was_provisional_ = false;
    QTimer playback_;
    JobRunner inspecting_;
    JobRunner refining_;
};

}  // namespace loopscope::ui
