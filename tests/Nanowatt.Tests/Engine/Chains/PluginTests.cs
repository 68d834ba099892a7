using System.Reflection;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Tests.Engine.Chains;

/// <summary>The example in examples/plugin is built and run in every command by .ci/packages.</summary>
public class PluginTests
{
    [Fact]
    public void The_chain_samples_for_a_users_converter_and_counts_its_data()
    {
        var rig = Rig.Run(new OneBit(), Rig.Sine(10, 1, 1000, 2000, 0.1), 1000);

        Assert.Equal(200, rig.Values.Length);
        Assert.Equal(100, rig.Values.Sum());
        Assert.Equal(100, rig.Result.Figure("data.bits_per_s"), 1e-9);
    }

    [Theory]
    [InlineData("throw", "block 'dut': its plug-in threw DivideByZeroException")]
    [InlineData("nan", "block 'dut': it put out NaN")]
    [InlineData("foreign", "block 'dut': it returned a chunk that is not of its Output")]
    public void A_fault_in_a_users_block_is_named(string fault, string message)
    {
        var error = Assert.Throws<NanowattException>(() =>
            Rig.Run(new OneBit { Fault = fault }, new double[100], 1000)
        );

        Assert.StartsWith(message, error.Message);
    }

    [Theory]
    [InlineData(typeof(Taken), "there is a block type 'SAR' already")]
    [InlineData(typeof(Unbounded), "Gain has no range")]
    [InlineData(typeof(OutOfRange), "the default of Gain is not within 1 to 2")]
    [InlineData(typeof(Single), "Gain cannot be a parameter")]
    [InlineData(typeof(string), "it declares no block")]
    public void A_faulty_declaration_is_refused_and_registers_nothing(Type type, string cause)
    {
        var error = Assert.Throws<NanowattException>(() => BlockType.Register(new Holding(type)));

        Assert.Contains(cause, error.Message);
        Assert.DoesNotContain(BlockType.All, known => known.Parameters == type);
    }

    [Fact]
    public void A_file_that_is_no_plugin_is_refused()
    {
        using var scratch = new Scratch();

        Assert.Contains(
            "no such plug-in",
            Assert.Throws<NanowattException>(() => Plugins.Load(scratch["x.dll"])).Message
        );
        string text = scratch.Write("y.dll", "hello");
        Assert.Contains("no .NET assembly", Assert.Throws<NanowattException>(() => Plugins.Load(text)).Message);
    }

    [BlockType("one-bit", BlockRole.Converter, "A comparator.")]
    private record OneBit : BlockParameters
    {
        public string Fault { get; init; } = "";

        public override double? SamplingClock => 100;

        public override Block Build(BlockContext context) => new Comparator(Fault, context.Input);
    }

    [BlockType("SAR", BlockRole.Converter, "")]
    private sealed record Taken : OneBit;

    [BlockType("unbounded", BlockRole.Converter, "")]
    private sealed record Unbounded : OneBit
    {
        [Parameter("")]
        public double Gain { get; init; }
    }

    [BlockType("out-of-range", BlockRole.Converter, "")]
    private sealed record OutOfRange : OneBit
    {
        [Parameter("", Min = 1, Max = 2)]
        public double Gain { get; init; }
    }

    [BlockType("single", BlockRole.Converter, "")]
    private sealed record Single : OneBit
    {
        [Parameter("", Max = 2)]
        public float Gain { get; init; }
    }

    private sealed class Holding(Type type) : Assembly
    {
        public override Type[] GetTypes() => [type];
    }

    private sealed class Comparator(string fault, SignalInfo info) : Block
    {
        private readonly Chunk codes = new(info.Converted(info.Rate, CodeScale.Spanning(1, -1, 2)));

        public override SignalInfo Output => codes.Info;

        public override Chunk Process(Chunk input)
        {
            codes.Begin();
            foreach (double volts in input[0])
            {
                codes.Add(
                    fault switch
                    {
                        "throw" => throw new DivideByZeroException(),
                        "nan" => double.NaN,
                        _ => volts > 0 ? 1 : 0,
                    }
                );
            }

            return fault == "foreign" ? input : codes;
        }
    }
}
