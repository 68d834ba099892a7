using Nanowatt.Figures;

namespace Nanowatt.Formats.Figures;

/// <summary>The figures that were published for the chips which the presets model.</summary>
public static class PublishedFigures
{
    /// <summary>The presets that have published figures.</summary>
    public static IReadOnlyList<string> Presets => FigureFile.Names;

    /// <summary>Computes each published figure with the model, and sets the two side by side.</summary>
    /// <param name="presets">The presets whose figures to compute; null or none for all.</param>
    /// <param name="mostDies">A limit to the dies of each figure, for a quick look; null for none.</param>
    /// <param name="threads">How many cores to use; null for all. Results do not depend on it.</param>
    /// <param name="progress">Told, from any thread, each share (0 to 1) of the work as it is finished.</param>
    /// <exception cref="NanowattException">A preset has no published figures, or a count is below 1.</exception>
    public static ReproductionResult Reproduce(
        IReadOnlyList<string>? presets = null,
        int? mostDies = null,
        int? threads = null,
        Action<double>? progress = null
    )
    {
        if (mostDies < 1 || threads < 1)
        {
            throw new NanowattException("reproducing takes at least one die and one thread.");
        }

        var names = presets is [_, ..] ? presets.Distinct() : Presets;
        List<PublishedFigure> figures = [.. names.SelectMany(FigureFile.Load)];
        var reproduced = Reproduction.Run(figures, threads ?? Environment.ProcessorCount, mostDies, progress);

        // The reasons on record hold for a figure's own number of dies.
        return new ReproductionResult(reproduced, mostDies is null ? ReproductionPage.Warnings(reproduced) : []);
    }
}
