#include "ui/panels/loop_model.h"

#include <QFont>
#include <QGuiApplication>
#include <algorithm>

#include "core/diagnosis/verdict.h"
#include "ui/style/outcome_style.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

struct Heading {
    const char* title;
    const char* help;
};

constexpr std::array<Heading, LoopModel::column_count> kHeadings = {{
    {"", "The outcome at the present threshold"},
    {"✓",
     "The consistency check, which needs no ground truth: ✓ confirmed, ? ambiguous, ✗ rejected"},
    {"Query", "The query's scan number"},
    {"Match", "The scan number of its best match"},
    {"Dist.",
     "The distance or the relative score, whichever the threshold is on; smaller is more alike"},
    {"Apart", "How far apart the two scans are, by the ground truth or else by registration"},
    {"Turn", "The difference in heading, by the ground truth; 180° is a revisit in reverse"},
    {"Error",
     "How far the estimated pose of a true match is from the reference; marked when over 2 m or "
     "5°"},
}};

QString text_of(const Loop& loop, int column, double value) {
    switch (column) {
        case LoopModel::distance:
            // The column has room for four decimals.
            return std::abs(value) < 0.01 ? qformat("{:.4f}", value) : qt(format_distance(value));
        case LoopModel::offset:
            return qformat("{:.{}f} m", value, value < 20 ? 1 : 0);
        case LoopModel::turn:
            return qformat("{:.0f}°", value);
        case LoopModel::pose_error:
            return qformat("{:.1f}{}", value, loop.pose && loop.pose->has_translation ? " m" : "°");
        default:
            return qformat("{:.0f}", value);
    }
}

}  // namespace

LoopModel::LoopModel(const Session& session, const Diagnoser& diagnoser, QObject* parent)
    : QAbstractTableModel(parent), session_(session), diagnoser_(diagnoser) {
    connect(&diagnoser, &Diagnoser::changed, this, &LoopModel::update_rows);
    connect(&session, &Session::threshold_changed, this, &LoopModel::update_rows);
    connect(&session, &Session::opened, this, &LoopModel::reset_rows);
    connect(&session, &Session::result_changed, this, &LoopModel::reset_rows);
}

void LoopModel::set_outcome_shown(Outcome kind, bool shown) {
    shown_.erase(kind);
    if (shown) shown_.insert(kind);
    reset_rows();
}

void LoopModel::set_scan_filter(int first, int last) {
    first_scan_ = first;
    last_scan_ = last;
    reset_rows();
}

void LoopModel::sort(int column, Qt::SortOrder order) {
    sort_column_ = column;
    sort_order_ = order;
    reset_rows();
}

void LoopModel::reset_rows() {
    set_rows(wanted_rows());
}

void LoopModel::update_rows() {
    const bool is_rescored =
        std::exchange(shown_score_, session_.threshold().score) != session_.threshold().score;
    if (is_rescored) emit headerDataChanged(Qt::Horizontal, distance, distance);
    if (std::vector<int> rows = wanted_rows(); rows != rows_) {
        set_rows(std::move(rows));
    } else if (!rows_.empty()) {
        emit dataChanged(index(0, outcome),
                         index(rowCount() - 1, is_rescored ? distance : outcome));
    }
}

void LoopModel::set_rows(std::vector<int> rows) {
    beginResetModel();
    rows_ = std::move(rows);
    endResetModel();
}

std::vector<int> LoopModel::wanted_rows() const {
    std::vector<int> rows;
    if (session_.result() == nullptr) return rows;
    const std::vector<Loop>& loops = session_.result()->loops;
    const auto in_span = [&](int scan) { return scan >= first_scan_ && scan <= last_scan_; };
    const bool spans_all = first_scan_ == 0 && last_scan_ == INT_MAX;
    for (int i = 0; i < std::ssize(loops); ++i) {
        const Loop& loop = loops[i];
        const bool is_of_kind =
            diagnoser_.filter() ? diagnoser_.passes(loop) : shown_.contains(session_.outcomes()[i]);
        if (is_of_kind && (spans_all || in_span(loop.query) || in_span(loop.match)))
            rows.push_back(i);
    }
    if (sort_column_ == query && sort_order_ == Qt::AscendingOrder) return rows;  // as they come
    std::vector<double> keys(loops.size());
    for (const int i : rows) {  // empty cells go last in either order
        const auto value = value_of(loops[i], sort_column_);
        keys[i] = !value ? HUGE_VAL : sort_order_ == Qt::AscendingOrder ? *value : -*value;
    }
    std::ranges::stable_sort(rows, {}, [&](int i) { return keys[i]; });
    return rows;
}

std::optional<double> LoopModel::value_of(const Loop& loop, int column) const {
    if (column == outcome) return static_cast<int>(session_.outcome(loop));
    if (column == query) return loop.query;
    if (!loop.has_match()) return std::nullopt;
    if (column == consistency)
        return loop.consistency ? std::optional<double>(static_cast<int>(loop.consistency->outcome))
                                : std::nullopt;
    if (column == match) return loop.match;
    if (column == distance) {
        const double score = loop.score(session_.threshold().score);
        return std::isfinite(score) ? std::optional(score) : std::nullopt;
    }
    if (!session_.result()->has_figures() && !loop.is_true) return std::nullopt;
    if (column == offset) return loop.offset_m;
    if (column == turn) return std::abs(loop.reference_yaw_deg);
    if (!loop.is_true || !loop.error || !loop.pose) return std::nullopt;
    return loop.pose->has_translation ? loop.error->translation_m : loop.error->rotation_deg;
}

int LoopModel::row_of(const Loop& loop) const {
    for (int row = 0; row < rowCount(); ++row) {
        if (loop_at(row).query == loop.query && loop_at(row).match == loop.match) return row;
    }
    return -1;
}

int LoopModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() || session_.result() == nullptr ? 0 : static_cast<int>(rows_.size());
}

int LoopModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : column_count;
}

QVariant LoopModel::data(const QModelIndex& index, int role) const {
    const Loop& loop = loop_at(index.row());
    const int column = index.column();
    if (role == Qt::TextAlignmentRole) return static_cast<int>(Qt::AlignRight | Qt::AlignVCenter);
    if (role == Qt::FontRole && loop.is_labelled) {
        QFont bold = QGuiApplication::font();
        bold.setBold(true);
        return bold;
    }
    if (column == outcome) {
        if (role == Qt::DecorationRole)
            return marker_of(session_.outcome(loop), 4, qApp->devicePixelRatio());
        if (role == Qt::ToolTipRole || role == Qt::AccessibleTextRole)
            return title_of(loop, session_.outcome(loop));
    } else if (column == consistency) {
        if (!loop.consistency) return {};
        if (role == Qt::DisplayRole) return symbol_of(loop.consistency->outcome);
        if (role == Qt::ForegroundRole) return colour_of(loop.consistency->outcome);
        if (role == Qt::ToolTipRole) return plain_tooltip(qt(consistency_sentence(loop)));
    } else if (role == Qt::DisplayRole) {
        if (const auto value = value_of(loop, column)) return text_of(loop, column, *value);
    } else if (column == pose_error && loop.is_true && loop.error && loop.pose) {
        if (role == Qt::ToolTipRole)
            return qt(format_error(*loop.error, loop.pose->has_translation));
        if (role == Qt::ForegroundRole && !loop.has_right_pose()) return theme().false_loop;
    }
    return {};
}

QVariant LoopModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal) return {};
    if (role == Qt::TextAlignmentRole) return static_cast<int>(Qt::AlignRight | Qt::AlignVCenter);
    if (role == Qt::ToolTipRole) return QString(kHeadings.at(section).help) + ". Click to sort.";
    if (role != Qt::DisplayRole) return {};
    const QString arrow = section != sort_column_             ? ""
                          : sort_order_ == Qt::AscendingOrder ? "↑"
                                                              : "↓";
    return arrow + (section == distance && session_.threshold().score == Score::relative
                        ? "Rel."
                        : kHeadings.at(section).title);
}

}  // namespace loopscope::ui
