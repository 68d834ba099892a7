using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Exports;

/// <summary>The exported block alone, as the job's die, with these parameters.</summary>
internal sealed record LoneBlock(ExportJob Job, BlockParameters Parameters)
{
    private static readonly HashSet<string> NoKeys = [];

    /// <summary>Which block and die it is, as one line of a comment.</summary>
    public string Title
    {
        get
        {
            var process = Job.Chain.Process;
            string point = Invariant($"{process.Name}, {process.Corner}, {process.Temperature} C");
            string title = $"block {Job.Block.Name} of {Job.Chain.Name} ({point})";
            return string.Concat(title.Select(letter => IsPlain(letter) ? letter : '_'));
        }
    }

    public NanowattException Refusal(string formAndReason) =>
        new($"block '{Job.Block.Name}'", $"its type, {Job.Block.Type.Name}, has no {formAndReason}");

    /// <summary>Builds it for so many samples at its bench's rate.</summary>
    public ChainRun Start(long samples, bool slope = false) => Start(samples, slope, NoKeys);

    /// <summary>A converter's output for these samples.</summary>
    public double[] Convert(double[] volts)
    {
        var run = Start(volts.Length);
        var output = run.Record(Job.Block.Name);
        Fixture.Drive(run, volts.Length, piece => volts.AsSpan((int)piece.Position, piece.Length).CopyTo(piece[0]));
        return output[0].ToArray();
    }

    public void WarnOfViolations() =>
        Job.Warnings.AddRange(
            Start(1, slope: false, DesignFinding.Alone)
                .Context.Designs.SelectMany(design => design.Violations)
                .Select(violation => $"{violation.Block} is infeasible: {violation.Message}")
        );

    private static bool IsPlain(char letter) => char.IsLetterOrDigit(letter) || " -.,()".Contains(letter);

    private ChainRun Start(long samples, bool slope, IReadOnlySet<string> wanted)
    {
        // A block with no bench is built only for its checks, at a rate that clears any band.
        var block = Job.Block with { Parameters = Parameters, Input = null, Listens = null };
        double rate = Fixture.SetupOf(block)?.Rate ?? 1e6;
        return new ChainRun(
            Job.Chain with
            {
                Blocks = [block],
                Output = null,
            },
            new SignalInfo
            {
                Rate = rate,
                Unit = Parameters.InputUnit ?? "V",
                HasSlope = slope,
            },
            new RunContext
            {
                Seed = Job.Options.Seed,
                Duration = samples / rate,
                Wanted = wanted,
            }
        );
    }
}
