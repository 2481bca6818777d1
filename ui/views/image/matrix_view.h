#pragma once

#include "core/pipeline/store/distance_matrix.h"
#include "ui/views/image/image_view.h"

namespace loopscope::ui {

/// A distance matrix with the true revisits marked.
class MatrixView : public ImageView {
    Q_OBJECT

public:
    MatrixView() : ImageView("distance matrix") {}

    /// Its distances, or else one of their parts.
    void show_matrix(std::shared_ptr<const DistanceMatrix> matrix, const QString& title,
                     std::optional<int> part = {});
    void set_revisits_marked(bool marked);

    QPointF position_of_cell(int row, int column) const;

signals:
    void pair_clicked(int query, int match);

protected:
    void paint_content(QPainter& painter) override;
    void hover(const std::optional<QPointF>& place) override;
    void click(const QPointF& place) override;

private:
    std::pair<int, int> cell_at(const QPointF& place) const;

    std::shared_ptr<const DistanceMatrix> matrix_;
    const Image* distances_ = nullptr;  // in the matrix
    bool marked_ = true;
};

}  // namespace loopscope::ui
