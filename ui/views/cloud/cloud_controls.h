#pragma once

#include <QRectF>
#include <map>

#include "core/study/pair_inspection.h"
#include "ui/views/cloud/cloud_options.h"

namespace loopscope::ui {

/// The Dear ImGui controls and readouts of the 3-D view.
class CloudControls {
public:
    enum class CameraRequest { none, from_above, reset };

    CloudOptions options;
    CameraRequest camera_request = CameraRequest::none;  // for the view to carry out and clear
    std::string hint;  // This says what the mouse does while the pair is aligned by hand.

    /// Call inside an ImGui frame.
    void build(const PairInspection& pair, double ring_step_m);

    bool is_menu_open() const { return is_menu_open_; }
    void close_menu() { should_close_menu_ = is_menu_open_; }

    /// Where the control with this label was last drawn; empty if it was not.
    QRectF area_of(const std::string& label) const;
    QString tooltip_at(const QPointF& pixel) const;

private:
    struct Item {
        QRectF area;
        const char* tooltip;
    };

    void note_item(const char* label, const char* tooltip);
    bool button(const char* label, const char* tooltip, bool is_on = false);
    void alignment_buttons(const PairInspection& pair);
    void display_controls(const PairInspection& pair);
    void legend(const PairInspection& pair, double ring_step_m) const;
    std::string pose_line(const PairInspection& pair) const;

    std::map<std::string, Item> items_;
    bool is_menu_open_ = false;
    bool should_close_menu_ = false;
};

}  // namespace loopscope::ui
