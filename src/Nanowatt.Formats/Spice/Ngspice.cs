using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Nanowatt.Formats.Spice;

/// <summary>Runs the ngspice circuit simulator, with no shell, in a folder of its own that it removes.</summary>
/// <param name="program">Its path, or its name on PATH.</param>
/// <param name="models">The full path of the folder of model cards.</param>
/// <param name="cancel">Ends a run that is under way.</param>
internal sealed class Ngspice(string program, string models, CancellationToken cancel = default)
{
    public const string DefaultProgram = "ngspice";

    private const string DeckName = "deck.cir";
    private const string Link = "models";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(30);

    private static readonly string[] Alarms =
    [
        "error",
        "fatal",
        "unknown",
        "undefined",
        "could not",
        "can't find",
        "too small",
        "singular",
    ];

    /// <summary>
    /// What a circuit calls the folder of cards. ngspice cuts the path of a .lib at a space, even in quotes, so such a
    /// folder is reached through a link.
    /// </summary>
    public string Models =>
        models.Any(letter => char.IsWhiteSpace(letter) || letter is '"' or '\'' or '$' or ';') ? Link : models;

    /// <summary>Loads a circuit once, and does each analysis on it.</summary>
    /// <exception cref="NanowattException">ngspice is missing, refuses the circuit or finds no solution.</exception>
    public Waves[] Run(Netlist circuit, IReadOnlyList<Analysis> analyses)
    {
        var folder = Directory.CreateTempSubdirectory("nanowatt-");
        try
        {
            // Its own threads only spin against each other when several copies run.
            string dialect = circuit.Cards.Dialect.Length == 0 ? "" : $"set ngbehavior={circuit.Cards.Dialect}\n";
            File.WriteAllText(Path.Combine(folder.FullName, ".spiceinit"), dialect + "set num_threads=1\n");
            File.WriteAllText(Path.Combine(folder.FullName, DeckName), Deck(circuit, analyses));
            if (Models == Link)
            {
                LinkModels(folder.FullName);
            }

            string log = Start(folder.FullName);
            return
            [
                .. analyses.Select(
                    (analysis, i) =>
                        Read(Path.Combine(folder.FullName, ResultName(i)), analysis)
                        ?? throw Failure(analysis, log, isFirst: i == 0)
                ),
            ];
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string ResultName(int index) => Invariant($"{index}.txt");

    private static string Deck(Netlist circuit, IReadOnlyList<Analysis> analyses)
    {
        var deck = new StringBuilder($"* Nanowatt\n{circuit}.control\nset wr_singlescale\nset numdgt=15\n");
        foreach (var (i, analysis) in analyses.Index())
        {
            // With no plot left over, an analysis that fails writes nothing.
            string keep = $"wrdata {ResultName(i)} {string.Join(' ', analysis.Vectors)}";
            deck.AppendJoin('\n', [.. analysis.Commands, keep, "destroy all", ""]);
        }

        return deck.Append("quit\n.endc\n.end\n").ToString();
    }

    private void LinkModels(string folder)
    {
        try
        {
            Directory.CreateSymbolicLink(Path.Combine(folder, Link), models);
        }
        catch (Exception error) when (NanowattException.IsUserError(error))
        {
            throw new NanowattException(models, "ngspice cannot read this path. Use one with no spaces.", error);
        }
    }

    private string Start(string folder)
    {
        var start = new ProcessStartInfo(program, ["-b", DeckName])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = new Process { StartInfo = start };
        try
        {
            process.Start();
        }
        catch (Win32Exception error)
        {
            throw new NanowattException(
                program,
                "it could not be started. Install ngspice and put it on PATH, or give its path with --ngspice.",
                error
            );
        }

        process.StandardInput.Close();
        var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        var output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        using var stop = cancel.Register(process.Kill);
        if (!process.WaitForExit(Patience))
        {
            process.Kill();
            process.WaitForExit();
            throw new NanowattException(
                program,
                Invariant($"it did not finish in {Patience.TotalMinutes} minutes. Measure fewer points.")
            );
        }

        cancel.ThrowIfCancellationRequested();
        return errors.GetAwaiter().GetResult() + output.GetAwaiter().GetResult();
    }

    private static Waves? Read(string path, Analysis analysis)
    {
        static double Parse(string word) =>
            double.TryParse(word, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;

        double[][] rows =
        [
            .. (File.Exists(path) ? File.ReadLines(path) : []).Select(line =>
                Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), Parse)
            ),
        ];
        int width = 1 + analysis.Vectors.Count;
        return rows.Length > 0 && rows.All(row => row.Length == width && row.All(double.IsFinite))
            ? new Waves(analysis, [.. Enumerable.Range(0, width).Select(i => Array.ConvertAll(rows, row => row[i]))])
            : null;
    }

    private static NanowattException Failure(Analysis analysis, string log, bool isFirst)
    {
        var said = log.Split('\n', StringSplitOptions.TrimEntries)
            .Where(line => Array.Exists(Alarms, alarm => line.Contains(alarm, StringComparison.OrdinalIgnoreCase)))
            .Select(line => line.Length > 160 ? line[..160] + "..." : line)
            .Distinct()
            .Take(3)
            .DefaultIfEmpty("nothing about it");
        string remedy = isFirst
            ? "Check the cards' lines, the devices' names and element, the scale and the sizes."
            : "Leave that supply or temperature out, or add an .option line that helps it converge.";
        return new NanowattException(
            $"ngspice could not find {analysis.Point}. It said: {string.Join(" | ", said).TrimEnd('.')}. {remedy}"
        );
    }
}
