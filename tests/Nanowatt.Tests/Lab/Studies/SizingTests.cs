using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Parameters;
using Nanowatt.Processes;
using Nanowatt.Signals;
using Nanowatt.Studies;

namespace Nanowatt.Tests.Lab.Studies;

public class SizingTests
{
    // The error that 60 dB allows on a full-scale sine of 1 V, in V².
    private const double Allowed = 0.5e-6;

    // Errors k/I that share a budget cost least with each I in proportion to √k.
    private static readonly double LeastCurrent = Math.Pow(1e-7 + 3e-7 + 1e-6 + 2e-6, 2) / Allowed;

    private static readonly Study Sizing = new(Presets.Load("sar") with { Blocks = [new("adc", new Textbook())] })
    {
        Require = ["sndr_db>=60"],
        Dies = 2,
        Bench = new BenchOptions { Samples = 512, Amplitude = 0 },
    };

    [Fact]
    public void With_nothing_varied_it_finds_the_optimum_that_theory_gives()
    {
        var optimum = Sizing.Optimize();

        Assert.InRange(optimum.Metrics.Number("metrics.power.total_w.mean")!.Value / (0.6 * LeastCurrent), 0.99, 1.05);
        Assert.Equal("600 mV", optimum.Chain.Get("adc.supply"));
        Assert.Matches(@"^(\d\.?\d?|\d\d0|1\.?\d\.?5) .A$", optimum.Chain.Get("adc.third"));
        Assert.InRange(optimum.Runs, 1, 1000);
        Assert.Equal(optimum.Metrics.ToJson(), (Sizing with { Threads = 1 }).Optimize().Metrics.ToJson());
    }

    // The other three leave the fourth stage two fifths of the budget, which takes 20 µA.
    [Fact]
    public void A_continuous_parameter_ends_where_theory_puts_the_limit()
    {
        var chain = Sizing
            .Chain.With("adc.first", 1e-7)
            .With("adc.second", 9e-7)
            .With("adc.third", 1e-5)
            .With("adc.supply", 1);

        var optimum = (Sizing with { Chain = chain, Vary = ["adc.fourth=1u..100u"] }).Optimize();

        Assert.InRange(optimum.Metrics.Number("settings.adc.fourth")!.Value, 19.9e-6, 20e-6 * 1.09);
    }

    // The slow corner takes 0.8 V, and at 85 °C the errors are larger by the ratio of the temperatures.
    [Fact]
    public void At_corners_the_slowest_sets_the_supply_and_the_hottest_the_currents()
    {
        var metrics = (Sizing with { Corners = true }).Optimize().Metrics;

        double least = 0.8 * LeastCurrent * 358.15 / 300.15;
        Assert.InRange(metrics.Number("metrics.power.total_w.mean")!.Value / least, 0.99, 1.05);
        Assert.Equal(3 * Sizing.Chain.Process.Technology.Corners.Count, metrics.Items("corners").Count);
        Assert.All(metrics.Items("corners"), corner => Assert.Equal(1, corner.Number("yield")));
        Assert.Equal(85, metrics.Number("worst_corner.temperature_degc"));
    }

    [Fact]
    public void A_pinned_value_stays_and_an_infeasible_one_is_explained()
    {
        var study = Sizing with { Chain = Sizing.Chain.With("adc.supply", 0.5), Pinned = ["ADC.supply"] };

        var optimum = study.Optimize();

        Assert.False(optimum.Found);
        Assert.Equal("500 mV", optimum.Chain.Get("adc.supply"));
        var obstacle = Assert.Single(optimum.Metrics.Items("obstacles"));
        Assert.Equal(("headroom", 1), (obstacle.Text("rule"), obstacle.Number("share")));
        Assert.Equal(study.Dies, optimum.Runs);
    }

    [Fact]
    public void A_sweep_over_corners_shows_and_can_require_feasibility()
    {
        var study = Sizing with { Vary = ["adc.supply=0.7,0.9", "process.corner=tt,ss"], Require = [] };

        var shown = study.Sweep();
        var required = (study with { Require = ["feasible"] }).Sweep();

        Assert.Equal([1, 0, 1, 1], shown.Points.Select(point => point.Figure("feasible").Mean));
        Assert.Equal([1, 0, 1, 1], required.Points.Select(point => point.Yield!.Share));
        Assert.Contains("adc.supply = 700 mV, process.corner = ss", Assert.Single(shown.Warnings, IsInfeasibility));
    }

    private static bool IsInfeasibility(string warning) => warning.StartsWith("infeasible", StringComparison.Ordinal);

    [BlockType("four-stages", BlockRole.Converter, "Four stages whose errors fall with their currents.")]
    private sealed record Textbook : BlockParameters
    {
        [Parameter("A current.", Unit = "A", Min = 1e-9, Max = 1e-2)]
        public double First { get; init; } = 1e-3;

        [Parameter("A current.", Unit = "A", Min = 1e-9, Max = 1e-2)]
        public double Second { get; init; } = 1e-8;

        [Parameter("A current.", Unit = "A", Min = 1e-9, Max = 1e-2)]
        public double Third { get; init; } = 1e-4;

        [Parameter("A current.", Unit = "A", Min = 1e-9, Max = 1e-2)]
        public double Fourth { get; init; } = 1e-6;

        [Parameter("The supply.", Unit = "V", Min = 0.1, Max = 2)]
        public double Supply { get; init; } = 0.4;

        public override BenchSetup Bench => new(1000, 1);

        public override IEnumerable<string> Free(Process process) =>
            ["first=10n..1m", "second=10n..1m", "third=10n..1m", "fourth=10n..1m", "supply=0.4..1.4"];

        public override Block Build(BlockContext context)
        {
            if (Supply < (context.Process.Corner == "ss" ? 0.8 : 0.6))
            {
                context.Violation("headroom", "the stages do not fit under the supply.");
            }

            context.Energy("stages").Draw(Supply * (First + Second + Third + Fourth));
            double error = (1e-14 / First) + (9e-14 / Second) + (1e-12 / Third) + (4e-12 / Fourth);
            return new Spur(context.Input, Math.Sqrt(2 * error * context.Process.KT / context.Process.Nominal.KT));
        }
    }

    // An error of exactly known power.
    private sealed class Spur(SignalInfo input, double peak) : Block
    {
        private readonly Chunk output = new(input with { HasSlope = false });

        public override SignalInfo Output => output.Info;

        public override Chunk Process(Chunk input)
        {
            output.Begin(input.Length);
            for (int i = 0; i < input.Length; i++)
            {
                output[0][i] = input[0][i] + (peak * Math.Sin(2 * Math.PI * 200 / 512 * (input.Position + i)));
            }

            return output;
        }
    }
}
