using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Runs;

/// <summary>
/// Keeps a signal's first channel for a report: all of it reduced to its peaks, and its start sample by sample.
/// </summary>
internal sealed class WaveformTrace(SignalInfo info, double detailEnd) : ISignalSink
{
    public SignalInfo Info => info;

    public PeakTrace Whole { get; } = new(100_000);

    public PeakTrace Detail { get; } = new(20_000);

    public void Write(Chunk chunk)
    {
        var values = chunk[0];
        for (int i = 0; i < values.Length; i++)
        {
            double time = info.Timing == Timing.Events ? chunk.Times[i] : info.TimeOf(chunk.Position + i);
            double value = info.TracksSource ? info.ToSource(values[i]) : values[i];
            Whole.Add(time, value);
            if (time <= detailEnd)
            {
                Detail.Add(time, value);
            }
        }
    }
}
