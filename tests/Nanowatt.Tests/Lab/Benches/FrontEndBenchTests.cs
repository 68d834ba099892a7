using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Measurements;
using Nanowatt.Results;
using Nanowatt.Signals;
using Nanowatt.Sources;
using Nanowatt.Tests.Engine.Measurements;

namespace Nanowatt.Tests.Lab.Benches;

public sealed class FrontEndBenchTests
{
    [Theory]
    [InlineData(0.01)]
    [InlineData(2)]
    public void A_textbook_amplifier_gives_its_own_figures(double highPass)
    {
        var sheet = Test(new Textbook(highPass));

        // Two first-order poles peak at 1/(1 + a/b), and their corners have the product a·b and the difference a + b.
        double sum = highPass + Textbook.LowPass,
            upper = (sum + Math.Sqrt((sum * sum) + (4 * highPass * Textbook.LowPass))) / 2;
        double noise =
            Textbook.Density
            * Math.Sqrt(Enumerable.Range(5, 995).Sum(tenth => 0.1 * Math.Pow(Response((tenth + 0.5) / 10), 2)))
            * sum
            / Textbook.LowPass;
        double Response(double f) =>
            1 / Math.Sqrt((1 + Math.Pow(highPass / f, 2)) * (1 + Math.Pow(f / Textbook.LowPass, 2)));

        Assert.Equal(40 + (20 * Math.Log10(Textbook.LowPass / sum)), sheet.Figure("front_end.gain_db"), 0.02);
        Assert.Equal(1, sheet.Figure("front_end.high_corner_hz") / upper, 0.005);
        Assert.Equal(1, sheet.Figure("front_end.low_corner_hz") / (upper - sum), 0.005);
        Assert.Equal(1, sheet.Figure("front_end.noise_v") / noise, 0.06);
        Assert.Equal(80, sheet.Figure("front_end.cmrr_db"), 0.05);
        Assert.Equal(1, sheet.Figure("front_end.input_impedance_ohm") / 5e7, 0.001);
        Assert.Equal(2e-6, sheet.Figure("front_end.supply_current_a"), 1e-12);

        // √(2I / (π · 25.85 mV · 4kT · 99.5 Hz)) is 5.47 for each microvolt at 2 µA. The poles narrow that band.
        Assert.Equal(
            5.466e6 * Math.Sqrt(99.5) * Textbook.Density / noise,
            sheet.Figure("front_end.nef") / sheet.Figure("front_end.noise_v"),
            5e3
        );
    }

    // x - c·x³ has an HD3 of c·A²/4.
    // gm/(2π·CL·gain) is megahertz here, and cycles of the mains at that pace would fill the memory.
    [Fact]
    public void A_very_fast_amplifier_is_tested_without_the_mains()
    {
        var chain = Preset.With("apnea-monitor", "chip_amp.load_capacitance=10f", "chip_amp.bias_current=1m");

        var metrics = VirtualBench.Test(chain, new BenchOptions { Block = "chip_amp" }).Metrics;

        Assert.InRange(metrics.Figure("front_end.high_corner_hz"), 1e6, 1e8);
        Assert.Null(metrics.Number("front_end.cmrr_db"));
    }

    [Fact]
    public void Distortion_is_measured_at_the_amplitude_that_was_asked_for() =>
        Assert.Equal(
            20 * Math.Log10(0.01 * 0.01 / 4),
            Test(new Textbook(0.01) { Cubic = 0.01 }, new BenchOptions { Amplitude = -20 }).Figure("front_end.thd_db"),
            0.3
        );

    [Fact]
    public void A_block_may_bring_its_own_procedure()
    {
        var sheet = Test(
            new Textbook(0.01)
            {
                Procedure = rig =>
                    [new Peak(rig.Drive(0.1, (first, volts) => volts.Fill(1e-3)).Output[0].ToArray().Max())],
            }
        );

        Assert.Equal(0.1, sheet.Figure("own.peak_v"), 0.002);
        Assert.Null(sheet.Metrics.Number("front_end.gain_db"));
    }

    private static Datasheet Test(Textbook amplifier, BenchOptions? options = null) =>
        VirtualBench.Test(new Chain("rig", new SineSource(), [new ChainBlock("dut", amplifier)]), options);

    private sealed record Peak(double Volts) : Finding
    {
        public override string Key => "own";

        public override void Write(Metrics group) => group.Set("peak_v", Volts);

        public override IEnumerable<Line> Describe() => [];
    }

    [BlockType("textbook", BlockRole.FrontEnd, "A gain of 100 between two poles, with white noise.")]
    private sealed record Textbook(double HighPass) : BlockParameters
    {
        public const double LowPass = 200;
        public const double Density = 1e-7;

        public double Cubic { get; init; }

        public Func<IBenchRig, IEnumerable<Finding>>? Procedure { get; init; }

        public override BenchSetup Bench =>
            new(16000, 0.01)
            {
                Supply = 1.5,
                Procedure = Procedure,
                ProcedureOnly = Procedure is not null,
            };

        public override Block Build(BlockContext context) => new Amplifier(this, context);
    }

    private sealed class Amplifier : Block
    {
        private readonly Textbook parameters;
        private readonly BlockContext context;
        private readonly Chunk output;
        private Biquad highPass,
            lowPass;

        public Amplifier(Textbook parameters, BlockContext context)
        {
            (this.parameters, this.context, output) = (parameters, context, new Chunk(context.Input.Scaled(100, "V")));
            (highPass, lowPass) = (
                Biquad.FirstOrderHighPass(parameters.HighPass, Output.Rate),
                Rig.FirstOrderLowPass(Textbook.LowPass, Output.Rate)
            );
            context.Energy("bias").Draw(3e-6);
        }

        public override SignalInfo Output => output.Info;

        public override Chunk Process(Chunk input)
        {
            var volts = output.Begin(input.Length)[0];
            input[0].CopyTo(volts);
            context.Random.AddNormal(input.Position, Textbook.Density * Math.Sqrt(Output.Rate / 2), volts);
            for (int i = 0; i < volts.Length; i++)
            {
                double pins =
                    (volts[i] * 5e7 / (5e7 + (2 * input.Info.Impedance?.Mean ?? 0)))
                    + (input.Info.HasCommonMode ? 1e-4 * input.CommonMode[i] : 0);
                double linear = 100 * lowPass.Step(highPass.Step(pins));
                volts[i] = linear - (parameters.Cubic * linear * linear * linear);
            }

            return output;
        }
    }
}
