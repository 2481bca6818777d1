#pragma once

#include <QWidget>
#include <functional>
#include <string>
#include <vector>

#include "core/lab/lab.h"

namespace loopscope::ui {

class CurvePlot;
class ImageView;
class MatchesView;
class OverlayView;
class PictureGrid;
class ScoreCard;

/// The names of all that can be shown of a pair.
std::vector<std::string> picture_names(const PairInspection& pair);

/// Those of them that the user asked for; by default each stage of the scans, and the first result
/// of comparing.
std::vector<std::string> shown_names(const PairInspection& pair,
                                     const std::vector<std::string>& wanted);

/// One method's score and pictures, for both sensors.
class MethodColumn : public QWidget {
    Q_OBJECT

public:
    MethodColumn();

    void show_column(const lab::Frame& frame, int index);

signals:
    void readout(const QString& text);

private:
    using Show = std::function<void(const lab::Column&)>;

    void make_views(const PairInspection& pair);
    void add_stage(std::size_t stage, const QString& name);
    ImageView* add_image(const QString& name);

    ScoreCard* card_;
    PictureGrid* grid_;
    std::vector<std::string> content_;  // what the views were made for
    std::vector<std::string> shown_;
    std::vector<Show> shows_;
    std::vector<ImageView*> firsts_;  // These two hold each sensor's stages.
    std::vector<ImageView*> seconds_;
};

}  // namespace loopscope::ui
