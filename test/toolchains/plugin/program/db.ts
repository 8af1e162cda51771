import { Injectable } from 'tenon-di';

@Injectable({ lifetime: 'singleton' })
export default class Db {}
