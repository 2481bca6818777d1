#pragma once

#include <QAbstractTableModel>
#include <set>

#include "ui/session/diagnoser.h"
#include "ui/session/session.h"

namespace loopscope::ui {

/// The result's queries as table rows, filtered and sorted.
class LoopModel : public QAbstractTableModel {
    Q_OBJECT

public:
    enum Column {
        outcome,
        consistency,
        query,
        match,
        distance,
        offset,
        turn,
        pose_error,
        column_count
    };

    LoopModel(const Session& session, const Diagnoser& diagnoser, QObject* parent);

    void set_outcome_shown(Outcome kind, bool shown);

    /// Keeps the rows whose query or match is in this span of scans.
    void set_scan_filter(int first, int last);

    const Loop& loop_at(int row) const { return session_.result()->loops[rows_[row]]; }

    /// −1 if it has no row.
    int row_of(const Loop& loop) const;

    int rowCount(const QModelIndex& parent = {}) const override;
    int columnCount(const QModelIndex& parent = {}) const override;
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
    void sort(int column, Qt::SortOrder order) override;

private:
    std::vector<int> wanted_rows() const;
    void reset_rows();

    /// Resets the model only if the rows differ.
    void update_rows();
    void set_rows(std::vector<int> rows);
    std::optional<double> value_of(const Loop& loop, int column) const;

    const Session& session_;
    const Diagnoser& diagnoser_;
    Score shown_score_ = Score::raw;
    std::vector<int> rows_;
    std::set<Outcome> shown_ = {Outcome::true_loop, Outcome::false_loop, Outcome::missed,
                                Outcome::unknown};
    int first_scan_ = 0;
    int last_scan_ = INT_MAX;
    int sort_column_ = query;
    Qt::SortOrder sort_order_ = Qt::AscendingOrder;
};

}  // namespace loopscope::ui
