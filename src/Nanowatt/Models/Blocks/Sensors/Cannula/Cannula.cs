using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;
using Nanowatt.Sources;

namespace Nanowatt.Blocks.Sensors.Cannula;

[BlockType(
    "cannula",
    BlockRole.Sensor,
    "A nasal cannula, which turns flow Q into pressure by Rohrer's equation, K1·Q + K2·Q·|Q|."
)]
internal sealed record CannulaParameters : BlockParameters
{
    [Parameter("K1, the laminar part: pascals at 1 L/s.", Unit = "Pa", Max = 1e4)]
    public double Laminar { get; init; } = 70;

    [Parameter(
        "K2, the turbulent part: pascals at 1 L/s. Leave it at 0 for a recording that is nasal pressure already.",
        Unit = "Pa",
        Max = 1e4
    )]
    public double Turbulent { get; init; }

    public override string InputUnit => "L/s";

    internal override SourceParameters UsualSource => new AirflowSource();

    public override string? Conflict() =>
        Laminar + Turbulent < 1e-3 ? "it makes no pressure. Raise `laminar` or `turbulent`." : null;

    public override Block Build(BlockContext context) => new NasalCannula(this, context);
}

internal sealed class NasalCannula(CannulaParameters cannula, BlockContext context) : Block
{
    // Litres a second. The nominal gain is that at the peak of a normal breath.
    private const double UsualPeak = 0.5;

    private readonly Chunk pressure = new(
        context.Input.Scaled(cannula.Laminar + (cannula.Turbulent * UsualPeak), "Pa")
    );

    public override SignalInfo Output => pressure.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        Span<double> flow = input[0];
        Span<double> pascals = pressure.Begin(input.Length)[0];
        double laminar = cannula.Laminar;
        double turbulent = cannula.Turbulent;
        for (int i = 0; i < flow.Length; i++)
        {
            pascals[i] = flow[i] * (laminar + (turbulent * Math.Abs(flow[i])));
        }

        return pressure;
    }
}
