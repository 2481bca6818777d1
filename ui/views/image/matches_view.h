#pragma once

#include <QLabel>

#include "ui/figure/figure_view.h"
#include "ui/views/image/histogram_grid.h"
#include "ui/views/image/image_view.h"

namespace loopscope::ui {

/// The two keypoint images side by side, with a line for each correspondence. When enlarged, it
/// also shows the picked keypoint's patch and histograms beside its partner's.
class MatchesView : public QWidget, public FigureView {
    Q_OBJECT

public:
    enum class Order { query_first, match_first };

    /// The names of the query and the match; by default those words with the scans' numbers.
    explicit MatchesView(QStringList names = {}, Order order = Order::query_first);

    /// The pair must have correspondences. They are drawn on the image of `stage`, which must be a
    /// view from above, or else on the one that has the keypoints.
    void show_pair(std::shared_ptr<const PairInspection> pair,
                   std::optional<std::size_t> stage = {});

    /// Turning the query by its estimated yaw makes the inliers' lines run parallel.
    void set_query_turn(double turn_deg);

    void pick(bool of_query, int keypoint);
    void set_enlarged(bool enlarged);

    /// See AxesView::favour_content().
    void favour_content();

    void draw_figure(Paper& paper, const FigureText& text) override;

signals:
    /// The user clicked a keypoint here.
    void picked();
    void readout(const QString& text);

private:
    class Lines;

    struct Side {
        ImageView* image;
        ImageView* patch;
        HistogramGrid* histograms;
    };

    void show_side(const Side& side, const InspectedScan& scan, std::optional<int> keypoint,
                   bool half_turned, const QString& name, const QColor& colour);

    std::shared_ptr<const PairInspection> pair_;
    QStringList names_;
    Side query_;
    Side match_;
    Lines* lines_;
    QWidget* details_;
    QLabel* caption_;
    bool is_enlarged_ = true;
};

}  // namespace loopscope::ui
