using Nanowatt.Processes;

namespace Nanowatt.Blocks.Converters.Pipeline.Sizing;

/// <summary>What a process makes of the parameters, before any die is drawn.</summary>
internal sealed class PipelineCircuit
{
    public PipelineCircuit(PipelineParameters design, Process process)
    {
        Design = design;
        Process = process;
        Layout = new Layout(design);
        var technology = process.Technology;
        Slow = technology.At(technology.Corners.Contains("ss") ? "ss" : Technology.Typical, Pvt.Hottest);
        Comparator = new ComparatorDesign(design, process);
        Clock = new ClockDesign(design, process);
        Stages = new StageDesign[Layout.Stages.Length];
        for (int stage = 0; stage < Stages.Length; stage++)
        {
            Stages[stage] = new StageDesign(this, stage);
        }

        Reference = new ReferenceDesign(this);
        Logic = new LogicDesign(this);
    }

    public PipelineParameters Design { get; }

    public Process Process { get; }

    /// <summary>The corner at which amplifiers and switches are sized to settle.</summary>
    public Process Slow { get; }

    public Layout Layout { get; }

    public ComparatorDesign Comparator { get; }

    public ClockDesign Clock { get; }

    public StageDesign[] Stages { get; }

    public ReferenceDesign Reference { get; }

    public LogicDesign Logic { get; }

    public int Comparators => Layout.Stages.Sum(shape => shape.Comparators) + Comparator.InFlash;

    /// <summary>The jitter that the samples meet.</summary>
    public double Jitter => Clock.Jitter ?? IfFelt(Clock.GeneratorJitter, Math.Sqrt(0.5));

    /// <summary>How much later the input switch samples at full scale than at mid-scale.</summary>
    public double SwitchLag => IfFelt(Stages[0].Switch.Lag, 0.25);

    // The input's slope is costly to find. A timing error that nobody asked for is left out while it gives a full-scale
    // tone in mid-band under half of the converter's own noise.
    private double IfFelt(double seconds, double rmsShare)
    {
        double error = Math.Abs(seconds) * Math.PI / 2 * Design.SampleRate * Design.Reference * rmsShare;
        double noise = double.Hypot(Stages[0].Noise, Design.Lsb / Math.Sqrt(12));
        return error > noise / 2 ? seconds : 0;
    }
}
