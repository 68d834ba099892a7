using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Sources;

[BlockType(
    "assay",
    BlockRole.Source,
    "Solutions that are put into a cuvette one after another. Their concentrations are its truth."
)]
internal sealed record AssaySource : SourceParameters
{
    public const string Concentration = "mol/L";

    /// <summary>The label of each solution's stretch; its note is the concentration.</summary>
    public const string Label = "solution";

    private const double Rate = 100;

    [Parameter(
        "The concentrations in order. A photometer expects the blank first and the standard second.",
        Unit = Concentration,
        Max = 1
    )]
    public IReadOnlyList<double> Concentrations { get; init; } = [0, 6e-6, 1e-6, 2e-6, 3e-6, 4e-6, 5e-6];

    [Parameter("How long each stays in the cuvette.", Unit = "s", Min = 0.1, Max = 1e4)]
    public double Dwell { get; init; } = 10;

    public override string Unit => Concentration;

    public override string? Conflict() =>
        Concentrations.Count == 0 ? "concentrations is empty. List the blank, the standard and the samples." : null;

    public override Recording Generate(NoiseStream random, BenchSetup? drive)
    {
        var channel = new Channel("concentration", Unit, Rate, (long)Math.Round(Concentrations.Count * Dwell * Rate));
        var labels = Concentrations.Select(
            (value, index) => new Annotation(index * Dwell, Dwell, Label, Invariant($"{value:R}"))
        );
        return new GeneratedRecording(
            Invariant($"{Concentrations.Count} generated solutions"),
            [channel],
            _ => Fill,
            [.. labels]
        );
    }

    private void Fill(long first, Span<double> samples)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            int solution = (int)((first + i) / Rate / Dwell);
            samples[i] = Concentrations[Math.Min(Concentrations.Count - 1, solution)];
        }
    }
}
