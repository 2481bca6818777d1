#pragma once

#include <QWidget>
#include <vector>

namespace loopscope::ui {

/// Lays pictures out in as many columns as make them largest.
class PictureGrid : public QWidget {
    Q_OBJECT

public:
    /// The number of columns is 1 or a multiple of `side_by_side`.
    explicit PictureGrid(int side_by_side) : side_by_side_(side_by_side) {}

    /// Takes the picture over. It fills so many cells of one row.
    void add(QWidget* picture, int cells = 1);
    void clear();

protected:
    void resizeEvent(QResizeEvent* /*event*/) override { arrange(); }

private:
    /// The row and the first column of each picture.
    std::vector<std::pair<int, int>> places(int columns) const;
    void arrange();

    int side_by_side_;
    std::vector<std::pair<QWidget*, int>> pictures_;
};

}  // namespace loopscope::ui
