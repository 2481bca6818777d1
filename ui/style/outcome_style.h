#pragma once

#include <QIcon>
#include <QPainterPath>
#include <array>

#include "core/evaluation/loop.h"

namespace loopscope::ui {

/// An outcome looks the same in every view, and differs from the others in shape as well as colour.
struct OutcomeStyle {
    QString name;   // "False"
    QString title;  // "False positive"
    QString help;
    QColor colour;
    Qt::PenStyle line;
    QPainterPath shape;  // about the origin, of radius 1
    bool filled;
};

/// Outcomes are drawn in this order, so that the rarer and more serious ones lie on top.
inline constexpr std::array kOutcomesBackToFront = {
    Outcome::no_loop, Outcome::true_loop, Outcome::missed, Outcome::false_loop, Outcome::unknown};

/// Legends list the outcomes in this order.
inline constexpr std::array kOutcomes = {Outcome::true_loop, Outcome::false_loop, Outcome::missed,
                                         Outcome::no_loop, Outcome::unknown};

OutcomeStyle style_of(Outcome outcome);

/// The outcome's title, unless the loop is false only by the radius.
QString title_of(const Loop& loop, Outcome outcome);

/// The shape as a small picture: stamping one is far faster than drawing a path.
QPixmap marker_of(Outcome outcome, double radius_px, double pixel_ratio);

/// Draws one outcome's marker many times: as that picture on screen, and as a true shape on paper.
class MarkerStamp {
public:
    MarkerStamp(QPainter& painter, Outcome outcome, double radius_px);

    void operator()(const QPointF& centre) const;

private:
    QPainter& painter_;
    OutcomeStyle style_;
    double radius_px_;
    QPixmap picture_;
};

/// A tick, a question mark or a cross.
QString symbol_of(Consistency consistency);
QColor colour_of(Consistency consistency);

}  // namespace loopscope::ui
