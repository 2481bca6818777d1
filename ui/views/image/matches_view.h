#pragma once

#include <QLabel>

#include "ui/views/image/histogram_grid.h"
#include "ui/views/image/image_view.h"

namespace loopscope::ui {

/// The two keypoint images side by side, with a line for each correspondence. When enlarged, it
/// also shows the picked keypoint's patch and histograms beside its partner's.
class MatchesView : public QWidget {
    Q_OBJECT

public:
    /// The names of the query and the match; by default those words with the scans' numbers.
    explicit MatchesView(QStringList names = {});

    /// The pair must have correspondences.
    void show_pair(std::shared_ptr<const PairInspection> pair);

    void pick(bool of_query, int keypoint);
    void set_enlarged(bool enlarged);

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
};

}  // namespace loopscope::ui
