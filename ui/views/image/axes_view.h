#pragma once

#include <QWidget>
#include <optional>

#include "core/methods/trace.h"
#include "ui/figure/figure_view.h"

namespace loopscope::ui {

/// A titled rectangle of content with axes in real units, which zooms with the wheel and pans by
/// dragging. Places in the content are shares of its width and height, from the top left.
class AxesView : public QWidget, public FigureView {
    Q_OBJECT

public:
    /// Makes the two views zoom together and mark each other's cursor.
    static void link(AxesView* a, AxesView* b);

    /// Links two views of one size that stand side by side. The left one has the vertical axis, and
    /// the right one the legend.
    static void share_axes(AxesView* left, AxesView* right);

    const QRectF& visible_part() const { return visible_; }

    /// Fixes the content's width over its height, until the next content is shown.
    void set_aspect(double aspect) { frame_.aspect = aspect; }

    /// Gives the room of the axes to the content, unless that is large anyway.
    void favour_content() { favours_content_ = true; }

    /// Where the content is drawn.
    QRectF content_area() const;

    FigureText figure_text() const override;
    void draw_figure(Paper& paper, const FigureText& text) override;

signals:
    void zoomed(const QRectF& visible_part);
    void cursor_moved(const std::optional<QPointF>& place);
    void readout(const QString& text);

protected:
    struct Frame {
        QString title;
        QColor title_colour;
        Axis across;        // from the left edge to the right
        Axis down;          // from the top edge to the bottom
        double aspect = 0;  // width over height; 0 leaves it free
        int legend_px = 0;  // room at the right, for paint_legend
    };

    explicit AxesView(const QString& name);

    void set_frame(Frame frame);

    QPointF to_pixels(const QPointF& place) const;
    QPointF to_place(const QPointF& pixel) const;

    /// A length that grows with the text.
    int scaled(double px) const;

    /// Too small for axes and a legend, so only the title and content are drawn.
    bool is_thumbnail() const;

    virtual void paint_content(QPainter& painter) = 0;
    virtual void paint_legend(QPainter& /*painter*/, const QRectF& /*area*/) {}

    /// What lies at the place under the cursor, or that the cursor has left.
    virtual void hover(const std::optional<QPointF>& place) = 0;

    virtual void click(const QPointF& /*place*/) {}

    void paintEvent(QPaintEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    enum class Place { alone, left, right };

    /// The room for the axes and the legend.
    QMargins margins() const;
    QSize usable_size() const;
    void zoom_to(QRectF part);
    void move_cursor(const std::optional<QPointF>& place);

    Frame frame_;
    Place place_ = Place::alone;
    const AxesView* partner_ = nullptr;
    bool favours_content_ = false;
    QRectF visible_{0, 0, 1, 1};
    std::optional<QPointF> partner_cursor_;
    QPointF grabbed_;
    QPointF pressed_px_;
};

}  // namespace loopscope::ui
