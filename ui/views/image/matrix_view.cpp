#include "ui/views/image/matrix_view.h"

#include <QPainter>

#include "core/base/statistics.h"
#include "core/diagnosis/verdict.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

const QColor kMarkColour(0x3D, 0xFF, 0xC0);  // stands out against the whole colour map

}  // namespace

void MatrixView::show_matrix(std::shared_ptr<const DistanceMatrix> matrix, const QString& title,
                             std::optional<int> part) {
    matrix_ = std::move(matrix);
    distances_ = part ? &matrix_->parts.at(*part).pixels : &matrix_->distances;
    // Neighbours along the diagonal, and outliers, would take up the whole colour map.
    std::vector<float> values(distances_->data(), distances_->data() + distances_->size());
    std::erase_if(values, [](float value) { return !std::isfinite(value); });
    const float low = quantile(values, 0.005);
    const float high =
        std::max(quantile(values, 0.9), low + 1e-3F * std::max(std::abs(low), 1e-3F));
    show_image({.name = "Distance matrix",
                .help = "Queries against keyframes, before any geometric check; dark is alike. A "
                        "revisit is a dark "
                        "streak, which the marks "
                        "outline where the reference poses say so. Click to inspect a pair.",
                .pixels = *distances_,
                .rows = {{"query, along the drive", "%"}, 0, 100},
                .columns = {{"match, along the drive", "%"}, 0, 100},
                .value = {"distance", ""},
                .note = !values.empty() && std::ranges::min(values) == std::ranges::max(values)
                            ? "All pairs are alike."
                            : ""},
               {low, high}, title);
    set_aspect(1);
    setCursor(Qt::PointingHandCursor);
}

void MatrixView::set_revisits_marked(bool marked) {
    marked_ = marked;
    update();
}

QPointF MatrixView::position_of_cell(int row, int column) const {
    return to_pixels({(column + 0.5) / static_cast<double>(matrix_->database.size()),
                      1 - (row + 0.5) / static_cast<double>(matrix_->queries.size())});
}

void MatrixView::paint_content(QPainter& painter) {
    ImageView::paint_content(painter);
    if (!matrix_ || !marked_) return;
    const Image& marks = matrix_->is_revisit;
    const QPointF half = (position_of_cell(0, 1) - position_of_cell(1, 0)) / 2;
    const auto is_marked = [&](int row, int column) {
        return row >= 0 && column >= 0 && row < marks.rows() && column < marks.cols() &&
               marks(row, column) > 0;
    };
    QList<QLineF> edges;
    for (int row = 0; row < marks.rows(); ++row) {
        for (int column = 0; column < marks.cols(); ++column) {
            if (marks(row, column) == 0) continue;
            const QRectF cell(position_of_cell(row, column) - half,
                              position_of_cell(row, column) + half);
            if (!is_marked(row + 1, column)) edges.emplace_back(cell.topLeft(), cell.topRight());
            if (!is_marked(row - 1, column))
                edges.emplace_back(cell.bottomLeft(), cell.bottomRight());
            if (!is_marked(row, column - 1)) edges.emplace_back(cell.topLeft(), cell.bottomLeft());
            if (!is_marked(row, column + 1))
                edges.emplace_back(cell.topRight(), cell.bottomRight());
        }
    }
    painter.setPen(QPen(kMarkColour, 0));
    painter.drawLines(edges);
}

std::pair<int, int> MatrixView::cell_at(const QPointF& place) const {
    const auto index = [](double share, std::size_t count) {
        return std::clamp(static_cast<int>(share * static_cast<double>(count)), 0,
                          static_cast<int>(count) - 1);
    };
    return {index(1 - place.y(), matrix_->queries.size()),
            index(place.x(), matrix_->database.size())};
}

void MatrixView::hover(const std::optional<QPointF>& place) {
    if (!place || !matrix_) return;
    const auto [row, column] = cell_at(*place);
    emit readout(qformat(
        "{} → {}:  distance {}{}", matrix_->queries[row], matrix_->database[column],
        std::isfinite((*distances_)(row, column)) ? format_distance((*distances_)(row, column))
                                                  : "none",
        matrix_->is_revisit(row, column) > 0 ? ",  a true revisit" : ""));
}

void MatrixView::click(const QPointF& place) {
    if (!matrix_) return;
    const auto [row, column] = cell_at(place);
    emit pair_clicked(matrix_->queries[row], matrix_->database[column]);
}

}  // namespace loopscope::ui
