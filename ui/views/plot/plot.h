#pragma once

#include <qcustomplot.h>

#include <filesystem>

namespace loopscope::ui {

/// A plot in the window's theme, which can be saved as PNG, PDF or CSV.
class Plot : public QCustomPlot {
    Q_OBJECT

public:
    /// The numbers that the plot shows.
    virtual std::string csv() const = 0;

    /// Throws InputError.
    void save_pdf(const std::filesystem::path& file);

signals:
    void readout(const QString& text);

protected:
    /// How near the mouse must come to a line to drag it.
    static constexpr double kGrabPx = 5;

    explicit Plot(const QString& title);

    void set_title(const QString& title) { title_->setText(title); }

    /// Sets data and colours anew, and replots.
    virtual void rebuild() = 0;

    /// Replots before the next paint, so that a burst of changes costs one replot and a hidden plot
    /// none.
    void replot_soon();

    void changeEvent(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    void apply_style();

    /// A saved plot has no table beside it to name its lines. Gives the function that undoes this.
    std::function<void()> show_legend_for_export();

    QCPTextElement* title_;
    bool replot_due_ = false;
};

}  // namespace loopscope::ui
