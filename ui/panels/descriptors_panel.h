#pragma once

#include <QButtonGroup>
#include <QComboBox>
#include <QGridLayout>
#include <QToolButton>

#include "ui/session/inspector.h"
#include "ui/widgets/panel.h"

namespace loopscope::ui {

class CurvePlot;
class ImageView;
class MatchesView;
class OverlayView;

/// Whatever the method traced for the selected pair: all of it, or one stage enlarged.
class DescriptorsPanel : public Panel {
    Q_OBJECT

public:
    explicit DescriptorsPanel(Inspector& inspector);

protected:
    void changeEvent(QEvent* event) override;

private:
    /// One column of the overview, and one enlarged page.
    struct Group {
        QString name;
        std::vector<QWidget*> views;
        int width;  // 0 keeps it out of the overview
    };

    void show_pair();
    void make_views(const PairInspection& pair);
    ImageView* make_image_view(const QString& name, bool of_query);
    void make_pair_views(const PairInspection& pair);
    void make_page_buttons();
    void turn_to(const QString& page);
    void show_stage(std::size_t stage, const PairInspection& pair);
    void arrange();

    Inspector& inspector_;
    QGridLayout* grid_;
    QWidget* button_row_;
    QComboBox* layer_;
    QToolButton* turn_;
    QButtonGroup pages_;
    QString page_;         // a group's name; any other text means all groups
    QStringList content_;  // the names of what the views were made for
    std::vector<Group> groups_;
    std::vector<std::pair<ImageView*, ImageView*>> stage_views_;
    std::vector<ImageView*> pair_views_;
    std::vector<CurvePlot*> curve_views_;
    std::vector<OverlayView*> overlay_views_;
    MatchesView* matches_view_ = nullptr;
};

}  // namespace loopscope::ui
