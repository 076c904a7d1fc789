"""Reads the public data for reference.test.ts, and works out value at risk with NumPy alone."""
import calendar, csv, datetime, glob, json, re, sys, zipfile
import numpy as np

data = sys.argv[2] + '/data/'


def column(book, sheet, letter, rows):
    xml = zipfile.ZipFile(f'{data}eiopa/EIOPA_RFR_20221231_{book}.xlsx').read(f'xl/worksheets/sheet{sheet}.xml').decode()
    return [float(re.search(f'<c r="{letter}{row}".*?<v>(.*?)</v>', xml)[1]) for row in rows]


def eiopa():
    base, up, down = (column('Term_Structures', sheet, 'C', range(11, 161)) for sheet in (3, 5, 6))
    ufr, alpha = column('Term_Structures', 3, 'C', (7, 8))
    return dict(base=base, up=up, down=down, ufrPct=ufr, alpha=alpha, qb=column('Qb_SW', 1, 'D', range(11, 31)))


def days_to(date, months):
    year, month = divmod(date.year * 12 + date.month - 1 + months, 12)
    return (datetime.date(year, month + 1, min(date.day, calendar.monthrange(year, month + 1)[1])) - date).days


def bootstrap(date, quotes):
    times, logs = [0], [0]
    for months, rate in quotes:
        times.append(days_to(date, months) / 365)
        if months <= 6:
            logs.append(-np.log1p(rate / 100 * times[-1]))
            continue
        paid = np.array([days_to(date, m) / 365 for m in range(6, months + 1, 6)])
        log = logs[-1]
        for _ in range(30):
            worth = (rate / 200 + (paid == times[-1])) * np.exp(np.interp(paid, times, logs + [log]))
            step = (worth.sum() - 1) / (worth @ np.clip((paid - times[-2]) / (times[-1] - times[-2]), 0, 1))
            log -= step
            if abs(step) < 1e-14:
                break
        logs.append(log)
    return times, logs


def treasury():
    flows = np.array(json.loads(sys.argv[3]))
    curves = []
    for path in glob.glob(data + 'treasury/daily-*.csv'):
        for row in csv.DictReader(open(path)):
            date = datetime.datetime.strptime(row.pop('Date'), '%m/%d/%Y').date()
            quotes = [(int(k.split()[0]) * (12 if 'Yr' in k else 1), float(v)) for k, v in row.items() if v and '.' not in k]
            curves.append((date, sorted(quotes)))
    curves.sort()
    logs = np.array([np.interp(flows[:, 0], *bootstrap(*curve)) for curve in curves])
    values = flows[:, 1] * np.exp(logs[-1])
    losses = -(values * np.expm1(np.diff(logs, axis=0))).sum(axis=1)
    return dict(
        curves=[(str(date), {f'{months}M': rate for months, rate in quotes}) for date, quotes in curves],
        valueAtRisk=np.sort(losses[-250:])[-3],
        exceptions=[str(curves[d + 1][0]) for d in range(250, len(losses)) if losses[d] > np.sort(losses[d - 250 : d])[-3]],
    )


print(json.dumps({'eiopa': eiopa, 'treasury': treasury}[sys.argv[1]]()))
