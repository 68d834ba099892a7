using Nanowatt.Formats;

namespace Nanowatt.Benchmarks;

/// <summary>
/// Opening an EDF file and reading channels into arrays of doubles, beside MNE. Both run warm, on one thread.
/// </summary>
internal sealed class EdfReading : Benchmark
{
    public override string Name => "edf-reading";

    // MNE would resample the night's slow checksum channel, so both sides leave it out.
    public override IEnumerable<string> Run() =>
        [
            Compare(
                "flow and pressure of an 8.9-hour night",
                Data("airflow/device-a/20251025_005814_BRP.edf"),
                "Flow.40ms",
                "Press.40ms"
            ),
            Compare("a minute of 64-channel EEG", Data("exg/S001R01.edf")),
        ];

    private static string Compare(string what, string path, params string[] channels)
    {
        long samples = 0;
        double ours = Seconds(() =>
        {
            var recording = RecordingFile.Open(path);
            samples = recording
                .Channels.Index()
                .Where(channel => channels.Length == 0 || channels.Contains(channel.Item.Name))
                .Sum(channel => recording.ReadAll(channel.Index).LongLength);
        });
        double[] mne = Numbers(Python, [Peer("read_edf_mne.py"), path, .. channels]);
        return mne[1] == samples
            ? Invariant($"{what}: {1e3 * ours:F1} ms, MNE {1e3 * mne[0]:F1} ms, {mne[0] / ours:F1} times as fast")
            : throw new InvalidOperationException($"MNE read {mne[1]} samples of {path}, not {samples}.");
    }
}
