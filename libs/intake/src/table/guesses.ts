import { bySpelling, fieldNamed, squash } from './table-fields.js';

const LIKELY = bySpelling({
  series: 'symbol sym instrument contract option occ occsymbol security ticker optsymbol',
  root: 'underlying underlyingsymbol underlier und',
  expiry: 'exp expdate exdate maturity maturitydate',
  strike: 'strikepx strk',
  right: 'cpflag opttype',
  type: 'event eventtype action msg kind recordtype',
  seq: 'sequence seqno seqnum sequencenumber',
  id: 'orderid ordid clordid orderref orderno ordernumber ref',
  firm: 'member mm mmid maker marketmaker mpid efid broker participant firmid memberid quoter acronym',
  account: 'acct accountid',
  side: 'bs direction',
  qty: 'size contracts volume orderqty sz',
  price: 'px limit limitprice limitpx prc orderprice',
  origin: 'capacity origincode',
  auction: 'auctionid',
  bid: 'bidpx bp bestbid',
  bidSize: 'bidsz bidqty bidquantity bidvolume bsize bsz',
  ask: 'askpx offerpx ap bestask bestoffer',
  askSize: 'asksz askqty askquantity askvolume offersz offerqty asize asz',
});

/** What a header probably means. A guess is only ever proposed: no file is read by it. */
export function guessField(header: string): string | null {
  const name = squash(header);
  const bare = name.replace(/(utc|gmt|usd|cents)$/, '');
  const likely = LIKELY.get(name) ?? LIKELY.get(bare) ?? fieldNamed(bare);
  if (likely !== null) return likely;
  if (/(timestamp|datetime|epoch)|^(when|stamp)$/.test(bare)) return 'ts';
  if (bare.endsWith('time')) return 'time';
  return bare.endsWith('date') ? 'date' : null;
}
